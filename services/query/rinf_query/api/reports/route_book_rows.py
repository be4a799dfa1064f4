"""The rows of a route book for one point or section: a subject, the tracks that it concerns, and a value."""

import tomllib
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

from rinf_compatibility.results import Extent, Instruction
from rinf_contracts.network import LAYOUTS, Kind, Part
from rinf_query.api.reports.itinerary import name_of
from rinf_query.api.reports.parameter_text import ABSENCES, PartText, joined
from rinf_query.api.reports.pdf.document import Styled, Text
from rinf_query.api.reports.route_book_path import OnPath
from rinf_query.planning.routes.models import Leg, Reversal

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
    landmarks: Sequence[OnPath] = ()


@dataclass(frozen=True)
class BookPoint:
    part: Part | None
    """None where no dataset describes the point."""
    tracks: Sequence[str] = ()
    """The IDs of the tracks and sidings that the train uses, where they are known."""
    reversals: Sequence[Reversal] = ()
    landmarks: Sequence[OnPath] = ()
    barred: Collection[str] | None = None
    """The IDs of the running tracks that the train cannot use. None in a book without a train."""


@cache
def _contents() -> dict[str, Any]:
    return tomllib.loads((files(__package__) / "route_book.toml").read_text(encoding="utf-8"))


def reversal_rows(point: BookPoint) -> Iterator[Row]:
    for each in point.reversals:
        yield Styled("Reversal", "caution"), each.track or "", Styled("The train reverses here.", "caution")


def condition_rows(
    conditions: Sequence[Instruction], where: str, from_km: float, to_km: float
) -> Iterator[Row]:
    """Yield the train's conditions that hold on a section or in a point. Speed restrictions have rows of their own."""
    for each in conditions:
        if each.row and any(_holds(extent, where, from_km, to_km) for extent in each.extents):
            yield Styled(each.name, "caution"), "", Styled(each.text, "caution")


def _holds(extent: Extent, where: str, from_km: float, to_km: float) -> bool:
    if where == extent.where == "sections" and from_km < to_km and extent.from_km < extent.to_km:
        return extent.from_km < to_km and extent.to_km > from_km
    return where == extent.where and extent.from_km <= to_km and extent.to_km >= from_km


def landmark_rows(landmarks: Sequence[OnPath], origin: str) -> Iterator[Row]:
    for each in landmarks:
        start, end = f"{each.from_m:,.0f} m", f"{each.to_m:,.0f} m"
        where = f"at {start}" if start == end else f"from {start} to {end}"
        facts = [f"{where} {origin}", *each.facts()]
        if each.part.kind is Kind.SIGNAL:
            facts.append(_in_one_line(PartText(each.part), Kind.POINT_SIGNAL))
        yield each.title, "", " · ".join(facts)


def point_rows(point: PartText, book: BookPoint) -> Iterator[Row]:
    tracks, sidings, used = point.inside(Kind.POINT_TRACK), point.inside(Kind.SIDING), book.tracks
    suiting = [track for track in tracks if track.id not in (book.barred or ())]
    if not used and 0 < len(suiting) < len(tracks):
        tracks, ids = suiting, ", ".join(track.id for track in suiting)
        yield "Running tracks", "", Styled(f"{ids}. The train cannot use the others.", "caution")
    elif not used or book.barred is None:
        yield "Running tracks", "", joined(track.id for track in tracks)
    if used:
        yield "Tracks used", "", Styled(", ".join(used), "strong")
        tracks = [track for track in tracks if track.id in used]
    yield from _as_on_sections([*tracks, *(siding for siding in sidings if siding.id in used)])
    yield from _inner_parts(tracks, Kind.PLATFORM, Kind.POINT_SIGNAL, Kind.POINT_TUNNEL)
    if sidings:
        yield "Sidings", "", "; ".join(f"{siding.id} ({_in_one_line(siding)})" for siding in sidings)
        yield from _inner_parts(sidings, Kind.SIDING_TUNNEL)
    yield from _parameters([point], tracks, unlisted=_unlisted(tracks, Kind.PLATFORM, Kind.POINT_SIGNAL))


def section_rows(section: BookSection) -> Iterator[Row]:
    yield from _direction_rows(section)
    yield from _speed_restrictions(section)
    yield from _inner_parts(section.tracks, Kind.SECTION_TUNNEL, Kind.SECTION_SIGNAL)
    yield from landmark_rows(section.landmarks, f"after leaving {name_of(section.leg.from_)}")
    yield from _characteristics(section)


def _as_on_sections(tracks: list[PartText]) -> Iterator[Row]:
    """Yield what tracks in a point state of the parameters of a section's track, such as their speed."""
    for number, label in _contents()[Kind.SECTION_TRACK].items():
        for track in tracks:
            if number in track.entries:
                yield label, track.id, track.text(number)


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
            each.times or (f"until {each.valid_until}" if each.valid_until else "until lifted"),
            "long-term" if each.long_term else "",
            each.note,
        )
        subject = Styled("Temporary speed restriction", "caution")
        yield subject, leg.track, Styled(" · ".join(filter(None, particulars)), "caution")


def _characteristics(section: BookSection) -> Iterator[Row]:
    if section.leg.covers == "no_section":
        yield "Section", "", Styled("These linear elements belong to no section of line.", "absent")
    elif section.section.is_link:
        yield "Link", "", Styled("The register holds no characteristics for a link.", "absent")
    else:
        has_any = any(each.part.kind in (Kind.SIGNAL, Kind.SPECIAL_AREA) for each in section.landmarks)
        is_unlisted = _unlisted(section.tracks, Kind.SECTION_SIGNAL) and not has_any
        signals = ["Signals and non-stopping areas"] if is_unlisted else []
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


def _in_one_line(part: PartText, like: Kind | None = None) -> str:
    labels = _contents()[like or part.part.kind].items()
    return " · ".join(f"{label}: {', '.join(part.values(number))}" for number, label in labels)
