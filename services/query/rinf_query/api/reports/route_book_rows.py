"""The rows of a route book for one point or section: a subject, the tracks that it concerns, and a value."""

import tomllib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

from rinf_contracts.network import LAYOUTS, Kind
from rinf_query.api.reports.itinerary import name_of
from rinf_query.api.reports.parameter_text import ABSENCES, PartText, joined
from rinf_query.api.reports.pdf.document import Styled, Text
from rinf_query.planning.routes.models import Leg

Row = tuple[Text, str, Text]
SPEED = "1.1.1.1.2.5"


@dataclass(frozen=True)
class BookSection:
    section: PartText
    tracks: list[PartText]
    """The tracks that the route may use."""
    backwards: bool
    """Whether the train runs from the section's end to its start."""
    leg: Leg


@cache
def _contents() -> dict[str, Any]:
    return tomllib.loads((files(__package__) / "route_book.toml").read_text(encoding="utf-8"))


def point_rows(point: PartText) -> Iterator[Row]:
    tracks, sidings = point.inside(Kind.POINT_TRACK), point.inside(Kind.SIDING)
    yield "Running tracks", "", joined(track.id for track in tracks)
    yield from _inner_parts(tracks, Kind.PLATFORM, Kind.POINT_SIGNAL, Kind.POINT_TUNNEL)
    if sidings:
        yield "Sidings", "", "; ".join(f"{siding.id} ({_in_one_line(siding)})" for siding in sidings)
        yield from _inner_parts(sidings, Kind.SIDING_TUNNEL)
    yield from _parameters([point], tracks, unlisted=_unlisted(tracks, Kind.PLATFORM, Kind.POINT_SIGNAL))


def section_rows(section: BookSection) -> Iterator[Row]:
    yield from _direction_rows(section)
    yield from _speed_restrictions(section)
    yield from _inner_parts(section.tracks, Kind.SECTION_TUNNEL, Kind.SECTION_SIGNAL)
    yield from _characteristics(section)


def _direction_rows(section: BookSection) -> Iterator[Row]:
    if section.leg.against_normal_direction:
        yield Styled("Caution", "caution"), "", Styled("Against the normal running direction", "caution")
    if section.backwards:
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
        subject = Styled("Temporary speed restriction", "caution")
        yield subject, leg.track, Styled(" · ".join(filter(None, particulars)), "caution")


def _characteristics(section: BookSection) -> Iterator[Row]:
    if section.section.is_link:
        yield "Link", "", Styled("The register holds no characteristics for a link.", "absent")
    else:
        signals = ["Signals and non-stopping areas"] if _unlisted(section.tracks, Kind.SECTION_SIGNAL) else []
        yield from _parameters(section.tracks, [section.section], unlisted=signals)


def _parameters(*groups: list[PartText], unlisted: list[str]) -> Iterator[Row]:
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
                    is_speed = number == SPEED and isinstance(value, str)
                    yield label, tracks, Styled(str(value), "strong") if is_speed else value
    absent["none listed"] = unlisted
    for absence in (*ABSENCES, "none listed"):
        if absent[absence]:
            yield Styled(absence.capitalize(), "absent"), "", Styled("; ".join(absent[absence]), "absent")


def _inner_parts(tracks: list[PartText], *kinds: Kind) -> Iterator[Row]:
    for kind in kinds:
        on_tracks: dict[tuple[str, str], list[str]] = defaultdict(list)
        for track in tracks:
            for part in track.inside(kind):
                on_tracks[part.id, _in_one_line(part)].append(track.id)
        for (id, facts), ids in on_tracks.items():
            yield f"{LAYOUTS[kind].noun.capitalize()} {id}", ", ".join(ids), facts


def _unlisted(tracks: list[PartText], *kinds: Kind) -> list[str]:
    present = {part.kind for track in tracks for part in track.part.parts}
    return [f"{LAYOUTS[kind].noun.capitalize()}s" for kind in kinds if kind not in present]


def _in_one_line(part: PartText) -> str:
    labels = _contents()[part.part.kind].items()
    return " · ".join(f"{label}: {', '.join(part.values(number))}" for number, label in labels)
