"""The rows of a route book for one point or section: a subject, the tracks that it concerns, and a value."""

import tomllib
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

from rinf_contracts.network import LAYOUTS, Kind
from rinf_query.api.reports.itinerary import name_of
from rinf_query.api.reports.parameter_text import ABSENCES, Stated, joined
from rinf_query.api.reports.pdf.document import Marked, Text
from rinf_query.planning.routes.models import Leg

Row = tuple[Text, str, Text]
SPEED = "1.1.1.1.2.5"


@dataclass(frozen=True)
class BookSection:
    section: Stated
    tracks: list[Stated]
    """Those that the route may use."""
    backwards: bool
    """Whether the train runs from the section's end to its start."""
    against_direction: bool
    leg: Leg


@cache
def _contents() -> dict[str, Any]:
    return tomllib.loads((files(__package__) / "route_book.toml").read_text(encoding="utf-8"))


def point_rows(point: Stated) -> Iterator[Row]:
    tracks, sidings = point.inside(Kind.POINT_TRACK), point.inside(Kind.SIDING)
    yield "Running tracks", "", joined(track.id for track in tracks)
    yield from _inner_parts(tracks, Kind.PLATFORM, Kind.POINT_SIGNAL, Kind.POINT_TUNNEL)
    if sidings:
        yield "Sidings", "", "; ".join(f"{siding.id} ({_in_one_line(siding)})" for siding in sidings)
        yield from _inner_parts(sidings, Kind.SIDING_TUNNEL)
    yield from _parameters([point], tracks, unlisted=_unlisted(tracks, Kind.PLATFORM, Kind.POINT_SIGNAL))


def section_rows(leg: BookSection) -> Iterator[Row]:
    for topic in _SECTION_TOPICS:
        yield from topic(leg)


def _running(leg: BookSection) -> Iterator[Row]:
    if leg.against_direction:
        yield Marked("Caution", "caution"), "", Marked("Against the normal running direction", "caution")
    if leg.backwards:
        yield (
            "Direction",
            "",
            "From the section’s end to its start. Gradients and directions below are as published.",
        )


def _speed_restrictions(section: BookSection) -> Iterator[Row]:
    leg = section.leg
    for each in leg.speed_restrictions:
        about = "about " if each.estimated else ""
        particulars = (
            f"{each.speed_kmh} km/h from {about}{each.from_m:,.0f} m to {each.to_m:,.0f} m after {name_of(leg.from_)}",
            f"{each.id}, {each.extent}",
            f"until {each.valid_until}" if each.valid_until else "until lifted",
            "long-term" if each.long_term else "",
            each.note,
        )
        subject = Marked("Temporary speed restriction", "caution")
        yield subject, leg.track, Marked(" · ".join(filter(None, particulars)), "caution")


def _tunnels_and_signals(leg: BookSection) -> Iterator[Row]:
    return _inner_parts(leg.tracks, Kind.SECTION_TUNNEL, Kind.SECTION_SIGNAL)


def _characteristics(leg: BookSection) -> Iterator[Row]:
    if leg.section.is_link:
        yield "Link", "", Marked("The register holds no characteristics for a link.", "absent")
    else:
        signals = ["Signals and non-stopping areas"] if _unlisted(leg.tracks, Kind.SECTION_SIGNAL) else []
        yield from _parameters(leg.tracks, [leg.section], unlisted=signals)


_SECTION_TOPICS: Sequence[Callable[[BookSection], Iterable[Row]]] = (
    _running,
    _speed_restrictions,
    _tunnels_and_signals,
    _characteristics,
)
"""Each adds rows under a section's heading, in this order."""


def _parameters(*groups: list[Stated], unlisted: list[str]) -> Iterator[Row]:
    absent: dict[str, list[str]] = defaultdict(list)
    for parts in filter(None, groups):
        for number, label in _contents()[parts[0].part.kind].items():
            having: dict[tuple[str, ...], list[str]] = defaultdict(list)
            for part in parts:
                having[tuple(part.values(number))].append(part.id)
            for values, ids in having.items():
                tracks = ", ".join(ids) if len(having) > 1 else ""
                if len(values) == 1 and values[0] in ABSENCES and number not in _contents()["always"]:
                    absent[values[0]].append(f"{label} (track {tracks})" if tracks else label)
                else:
                    value = joined(values)
                    yield (
                        label,
                        tracks,
                        Marked(value, "strong") if number == SPEED and isinstance(value, str) else value,
                    )
    absent["none listed"] = unlisted
    for absence in (*ABSENCES, "none listed"):
        if absent[absence]:
            yield Marked(absence.capitalize(), "absent"), "", Marked("; ".join(absent[absence]), "absent")


def _inner_parts(tracks: list[Stated], *kinds: Kind) -> Iterator[Row]:
    for kind in kinds:
        on_tracks: dict[tuple[str, str], list[str]] = defaultdict(list)
        for track in tracks:
            for part in track.inside(kind):
                on_tracks[part.id, _in_one_line(part)].append(track.id)
        for (id, facts), ids in on_tracks.items():
            yield f"{LAYOUTS[kind].noun.capitalize()} {id}", ", ".join(ids), facts


def _unlisted(tracks: list[Stated], *kinds: Kind) -> list[str]:
    present = {part.kind for track in tracks for part in track.part.parts}
    return [f"{LAYOUTS[kind].noun.capitalize()}s" for kind in kinds if kind not in present]


def _in_one_line(part: Stated) -> str:
    labels = _contents()[part.part.kind].items()
    return " · ".join(f"{label}: {', '.join(part.values(number))}" for number, label in labels)
