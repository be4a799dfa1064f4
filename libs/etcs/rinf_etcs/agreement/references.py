"""The register's points and sections that a layout names."""

from collections.abc import Iterator
from typing import NamedTuple

from rinf_contracts.etcs import Layout, Track, TrackKind
from rinf_contracts.network import Kind


class RegisterReference(NamedTuple):
    subject: str
    kind: Kind
    identity: tuple[str, ...]
    """A section's line is empty where the layout names none."""
    tracks: list[Track]
    """Its running tracks that have a number."""


def register_references(layout: Layout) -> Iterator[RegisterReference]:
    running = [t for t in layout.tracks if t.number and t.kind in (TrackKind.LINE, TrackKind.STATION)]
    for station in layout.stations:
        if point := station.operational_point:
            tracks = [track for track in running if track.station == station.id]
            yield RegisterReference(station.id, Kind.OPERATIONAL_POINT, (point.strip(),), tracks)
    for section in layout.sections:
        if section.start and section.end:
            identity = (section.line or layout.line.id or "", section.start, section.end)
            tracks = [track for track in running if track.section == section.id]
            yield RegisterReference(section.id, Kind.SECTION, tuple(map(str.strip, identity)), tracks)


def normalise_id(id: str) -> str:
    """Strip what updates ignore in an ID: padding, letter case and leading zeros."""
    folded = id.strip().casefold()
    return folded.lstrip("0") or folded[:1] if folded.isdigit() else folded
