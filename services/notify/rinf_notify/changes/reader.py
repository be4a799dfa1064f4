"""Reads a decision's parcel. For a large one this runs in a worker process."""

from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

import msgspec

from rinf_contracts.differences import compare
from rinf_contracts.events import Decision, SubmissionPublished
from rinf_contracts.findings import FindingGroup
from rinf_contracts.network import Entry, Kind, Part
from rinf_contracts.parcels import unpack
from rinf_contracts.records import ElementChange, compress, decode_parts, encode_identity, read_records
from rinf_contracts.values import Position, read_position, validity
from rinf_notify.changes.facts import change_of
from rinf_notify.changes.model import Change, plain
from rinf_notify.changes.upcoming import Upcoming, next_turn


class Place(NamedTuple):
    name: str | None
    position: Position | None


@dataclass
class Reading:
    findings: list[FindingGroup] = field(default_factory=list)
    country: str | None = None
    points: dict[str, Place] = field(default_factory=dict)
    changes: list[Change] = field(default_factory=list)
    upcoming: list[Upcoming] = field(default_factory=list)
    settled: list[tuple[str, str]] = field(default_factory=list)
    """The kind and identity of each changed element that has nothing to come."""


class _Surface(msgspec.Struct, gc=False):
    """An element without the parts inside it, which are most of its bytes."""

    valid_from: str | None = None
    valid_until: str | None = None
    entries: list[Entry] = []


_SURFACES = msgspec.json.Decoder(list[_Surface])


def read_decision(decision: Decision, chunks: list[bytes], today: date, *, compared: bool) -> Reading:
    reading = Reading()
    for record in read_records(unpack(decision.parcel, chunks)):
        if isinstance(record, FindingGroup):
            reading.findings.append(record)
        elif isinstance(record, ElementChange) and isinstance(decision, SubmissionPublished):
            _note_place(reading, record, today)
            if record.kind in (Kind.OPERATIONAL_POINT, Kind.SECTION):
                _note_future(reading, record, today)
                if compared:
                    before, after = decode_parts(record.before), decode_parts(record.after)
                    reading.changes.append(change_of(record.key, before + after, compare(before, after)))
    return reading


def _note_place(reading: Reading, record: ElementChange, today: date) -> None:
    if record.kind not in (Kind.HEADER, Kind.OPERATIONAL_POINT) or record.change == "withdrawn":
        return
    parts = [
        Part(record.kind, s.valid_from, s.valid_until, s.entries) for s in _SURFACES.decode(record.after)
    ]
    part = max(parts, key=lambda part: (validity(part).covers(today), validity(part)))
    if record.kind is Kind.OPERATIONAL_POINT:
        name = (part.value("OPName") or "").strip() or None
        position = read_position(part.field("OPGeographicLocation"))
        reading.points[plain(record.identity[0])] = Place(name, position)
    elif state := part.field("MemberStateCode"):
        reading.country = plain(state.attribute("Code") or "") or None


def _note_future(reading: Reading, record: ElementChange, today: date) -> None:
    key, after = (record.kind.value, encode_identity(record.identity)), bytes(record.after)
    if day := next_turn(after, today):
        reading.upcoming.append(Upcoming(*key, day, compress(after), compress(bytes(record.before))))
    elif record.change != "added":
        reading.settled.append(key)
