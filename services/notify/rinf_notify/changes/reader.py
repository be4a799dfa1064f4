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
from rinf_contracts.records import ElementChange, compress, decode_parts, encode_identity, read_all_records
from rinf_contracts.standing_updates.values import MergedValue, StandingValue
from rinf_contracts.successions import Succession
from rinf_contracts.values import Position, read_position, validity
from rinf_notify.changes.facts import build_change
from rinf_notify.changes.model import MatchableChange, normalise_id
from rinf_notify.changes.topology import TrackPlaces
from rinf_notify.changes.upcoming import Upcoming, next_change_day


class NamedPoint(NamedTuple):
    name: str | None
    position: Position | None


@dataclass
class DecisionContent:
    findings: list[FindingGroup] = field(default_factory=list)
    undone: list[StandingValue] = field(default_factory=list)
    """The values of partial updates that a published file undoes."""
    country: str | None = None
    points: dict[str, NamedPoint] = field(default_factory=dict)
    tracks: TrackPlaces = field(default_factory=TrackPlaces)
    changes: list[MatchableChange] = field(default_factory=list)
    upcoming: list[Upcoming] = field(default_factory=list)
    settled: list[tuple[str, str]] = field(default_factory=list)
    """The kind and identity of each changed element that has nothing to come."""
    successions: list[Succession] = field(default_factory=list)


class _ShallowPart(msgspec.Struct, gc=False):
    """An element without the parts inside it, which are most of its bytes."""

    valid_from: str | None = None
    valid_until: str | None = None
    entries: list[Entry] = []


_SHALLOW_PARTS = msgspec.json.Decoder(list[_ShallowPart])


def read_decision(decision: Decision, chunks: list[bytes], today: date, *, compared: bool) -> DecisionContent:
    content, dataset = DecisionContent(successions=decision.successions), decision.submission.dataset
    for record in read_all_records(unpack(decision.parcel, chunks)):
        if isinstance(record, FindingGroup):
            content.findings.append(record)
        elif isinstance(record, MergedValue) and record.outcome == "undone":
            content.undone.append(record.value)
        elif isinstance(record, ElementChange) and isinstance(decision, SubmissionPublished):
            _collect_place(content, record, today)
            if record.kind is not Kind.HEADER and record.kind is not Kind.SUBSET:
                content.tracks.collect(dataset, record)
                _collect_upcoming(content, record, today)
                if compared:
                    before, after = decode_parts(record.before), decode_parts(record.after)
                    content.changes.append(
                        build_change(dataset, record.key, before + after, compare(before, after))
                    )
    return content


def _collect_place(content: DecisionContent, record: ElementChange, today: date) -> None:
    if record.kind not in (Kind.HEADER, Kind.OPERATIONAL_POINT) or record.change == "withdrawn":
        return
    parts = [
        Part(record.kind, s.valid_from, s.valid_until, s.entries) for s in _SHALLOW_PARTS.decode(record.after)
    ]
    part = max(parts, key=lambda part: (validity(part).covers(today), validity(part)))
    if record.kind is Kind.OPERATIONAL_POINT:
        name = (part.value("OPName") or "").strip() or None
        position = read_position(part.field("OPGeographicLocation"))
        content.points[normalise_id(record.identity[0])] = NamedPoint(name, position)
    elif state := part.field("MemberStateCode"):
        content.country = normalise_id(state.attribute("Code") or "") or None


def _collect_upcoming(content: DecisionContent, record: ElementChange, today: date) -> None:
    key, after = (record.kind.value, encode_identity(record.identity)), bytes(record.after)
    if day := next_change_day(after, today):
        content.upcoming.append(Upcoming(*key, day, compress(after), compress(bytes(record.before))))
    elif record.change != "added":
        content.settled.append(key)
