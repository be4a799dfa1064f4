"""The route book of Appendix D2 of Regulation (EU) 2019/773: a route's points and sections in running order."""

from collections.abc import Iterator
from dataclasses import dataclass

from rinf_contracts.network import Kind, Part
from rinf_query.api.reports.itinerary import itinerary_blocks, name_of, picklable, route_facts, route_title
from rinf_query.api.reports.parameter_text import LEGEND, PartText, joined
from rinf_query.api.reports.pdf.document import (
    Band,
    Block,
    Column,
    FactList,
    Heading,
    Paragraph,
    PdfDocument,
    PdfGrid,
    Styled,
    versions_in_words,
)
from rinf_query.api.reports.pdf.typesetting import typeset
from rinf_query.api.reports.route_book_path import LandmarkFinder, OnPath, section_tracks
from rinf_query.api.reports.route_book_rows import (
    BookPoint,
    BookSection,
    Row,
    landmark_rows,
    point_rows,
    reversal_rows,
    section_rows,
)
from rinf_query.planning.routes.models import Leg, Route, RoutePoint
from rinf_query.planning.routes.passages import LegPassage

_COLUMNS = (Column("Subject", 3), Column("Track", 1.6), Column("Particulars", 9))
_MANAGER, _POINT_TYPE, _RAILWAY_LOCATION = "1.1.0.0.0.1", "1.2.0.0.0.4", "1.2.0.0.0.6"
_ON_ELEMENTS = "Where the route runs on linear elements, the rows are only of the tracks that it uses."


@dataclass(frozen=True)
class RouteBookData:
    """The input of a route book, in a form that can go to a worker process."""

    route: Route
    sections: list[BookSection]
    points: list[BookPoint]
    """One more than the sections."""


def route_book_data(route: Route) -> RouteBookData:
    finder, first = LandmarkFinder(route.on), route.passages[0]
    points = [
        _book_point(route, None, first.from_part(), finder.along(first.way.before.runs if first.way else ()))
    ]
    sections = []
    for index, (leg, passage) in enumerate(zip(route.legs, route.passages, strict=True)):
        sections.append(_section(leg, passage, finder))
        landmarks = finder.along(passage.way.after.runs if passage.way else ())
        points.append(_book_point(route, index, passage.to_part(), landmarks))
    return RouteBookData(picklable(route), sections, points)


def render_route_book(data: RouteBookData) -> bytes:
    """Render the route book as PDF. Runs in a worker process."""
    return typeset(route_book(data))


def route_book(data: RouteBookData) -> PdfDocument:
    route, sections = data.route, data.sections
    managers = joined(code for each in sections for code in each.section.values(_MANAGER))
    versions = versions_in_words(route.dataset_versions)
    blocks: list[Block] = [
        FactList([*route_facts(route), ("Managers’ codes", managers), ("Datasets", versions)]),
        Paragraph(f"{LEGEND} A row that names no track holds for all tracks of its point or section."),
        *([Paragraph(_ON_ELEMENTS)] if route.path else []),
        Heading("The route at a glance"),
        *itinerary_blocks(route),
        Heading("Points and sections in running order", on_new_page=True),
        PdfGrid(_COLUMNS, list(_running_order(data))),
    ]
    return PdfDocument("Route book", route_title(route), f"Valid on {route.on} · {versions}", blocks)


def _section(leg: Leg, passage: LegPassage, finder: LandmarkFinder) -> BookSection:
    section, way = PartText(passage.section_part()), passage.way
    if way is None or not way.is_on_elements:
        return BookSection(section, section.inside(Kind.SECTION_TRACK), not passage.forward, leg)
    used = section_tracks(way.runs, [*way.before.runs, *way.runs, *way.after.runs], passage.day)
    return BookSection(section, [*map(PartText, used)], not passage.forward, leg, finder.along(way.runs))


def _book_point(route: Route, after_leg: int | None, part: Part | None, landmarks: list[OnPath]) -> BookPoint:
    tracks = route.path.points[0 if after_leg is None else after_leg + 1]["tracks"] if route.path else []
    return BookPoint(
        part, tracks, [each for each in route.reversals if each.after_leg == after_leg], landmarks
    )


def _running_order(data: RouteBookData) -> Iterator[Row | Band]:
    route, (departure, *points) = data.route, data.points
    yield from _point(route.from_, departure, 0)
    for leg, section, point in zip(route.legs, data.sections, points, strict=True):
        length = "length unreadable" if leg.length_km is None else f"{leg.length_km:,.3f} km"
        manager = ", ".join(section.section.values(_MANAGER))
        aside = f"line {leg.section.line} · track {leg.track} · {length} · manager {manager}"
        yield Band(f"↓ to {name_of(leg.to)}", length if leg.covers == "no_section" else aside, shaded=False)
        yield from section_rows(section)
        yield from _point(leg.to, point, leg.cumulative_km)


def _point(point: RoutePoint, book: BookPoint, route_km: float) -> Iterator[Row | Band]:
    yield Band(name_of(point), f"{point.id.strip()} · route km {route_km:,.3f}")
    yield from reversal_rows(book)
    yield from landmark_rows(book.landmarks, "on the way through")
    if (part := book.part) is None:
        yield "Description", "", Styled("missing: no dataset describes this point", "absent")
        return
    stated = PartText(part)
    yield "Type", "", stated.text(_POINT_TYPE)
    yield "Kilometre", "", stated.text(_RAILWAY_LOCATION)
    yield from point_rows(stated, book.tracks)
