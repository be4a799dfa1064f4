"""The connections between tracks inside an operational point (parameter 1.2.4.1)."""

from typing import Literal, NamedTuple

from rinf_contracts.network import Entry, Kind, Part
from rinf_contracts.values import Period, validity

NUMBER = "1.2.4.1"

Direction = Literal["both", "forward", "backward", "none"]
_NAVIGABILITY: dict[Direction, str] = {"both": "Both", "forward": "AB", "backward": "BA", "none": "None"}
_DIRECTIONS = {code: direction for direction, code in _NAVIGABILITY.items()}
_SECTION_FIELDS = ("Line", "Start", "End")


class TrackReference(NamedTuple):
    track: str
    section: tuple[str, ...] | None = None
    """The line, start and end of an adjoining section. None for a track of the point itself."""


class Connection(NamedTuple):
    start: TrackReference
    end: TrackReference
    direction: Direction = "both"
    """`forward` is from `start` to `end` only."""
    valid: Period = Period()

    def moves(self) -> list[tuple[TrackReference, TrackReference]]:
        """Return each permitted movement as a pair: the track that a train leaves, and the one that it enters."""
        forward = [(self.start, self.end)] if self.direction in ("both", "forward") else []
        return forward + ([(self.end, self.start)] if self.direction in ("both", "backward") else [])


def connections_of(point: Part) -> list[Connection]:
    """Return the point's connections that state both ends. Names are as submitted, padding included."""
    return [
        connection._replace(valid=validity(part))
        for part in point.parts
        if part.kind is Kind.CONNECTION
        for entry in part.entries
        if (connection := read_connection(entry))
    ]


def connection_entry(connection: Connection) -> Entry:
    attributes = {}
    for side, reference in (("From", connection.start), ("To", connection.end)):
        attributes[f"{side}Track"] = reference.track
        for name, value in zip(_SECTION_FIELDS, reference.section or (), strict=False):
            attributes[side + name] = value
    return Entry(
        NUMBER, "Y", _NAVIGABILITY[connection.direction], attributes=tuple(sorted(attributes.items()))
    )


def read_connection(entry: Entry) -> Connection | None:
    direction = _DIRECTIONS.get(entry.given or "")
    start, end = _read_reference(entry, "From"), _read_reference(entry, "To")
    return Connection(start, end, direction) if entry.id == NUMBER and start and end and direction else None


def _read_reference(entry: Entry, side: str) -> TrackReference | None:
    track = entry.attribute(f"{side}Track")
    section = tuple(value for name in _SECTION_FIELDS if (value := entry.attribute(side + name)) is not None)
    if track is None or len(section) not in (0, len(_SECTION_FIELDS)):
        return None
    return TrackReference(track, section or None)
