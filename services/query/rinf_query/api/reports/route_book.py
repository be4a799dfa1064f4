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
from rinf_query.api.reports.route_book_rows import BookSection, Row, point_rows, section_rows
from rinf_query.planning.routes.models import Leg, Route, RoutePoint
from rinf_query.planning.routes.passages import LegPassage

_COLUMNS = (Column("Subject", 3), Column("Track", 1.6), Column("Particulars", 9))
_MANAGER, _POINT_TYPE, _RAILWAY_LOCATION = "1.1.0.0.0.1", "1.2.0.0.0.4", "1.2.0.0.0.6"


@dataclass(frozen=True)
class RouteBookData:
    """The input of a route book, in a form that can go to a worker process."""

    route: Route
    sections: list[BookSection]
    points: list[Part | None]
    """One more than the sections. None where no dataset describes the point."""


def route_book_data(route: Route) -> RouteBookData:
    sections = [_section(leg, passage) for leg, passage in zip(route.legs, route.passages, strict=True)]
    points = [route.passages[0].from_part(), *(passage.to_part() for passage in route.passages)]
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
        Heading("The route at a glance"),
        *itinerary_blocks(route),
        Heading("Points and sections in running order", on_new_page=True),
        PdfGrid(_COLUMNS, list(_running_order(data))),
    ]
    return PdfDocument("Route book", route_title(route), f"Valid on {route.on} · {versions}", blocks)


def _section(leg: Leg, passage: LegPassage) -> BookSection:
    section = PartText(passage.section_part())
    return BookSection(section, section.inside(Kind.SECTION_TRACK), not passage.forward, leg)


def _running_order(data: RouteBookData) -> Iterator[Row | Band]:
    route, (departure, *points) = data.route, data.points
    yield from _point(route.from_, departure, 0)
    for leg, section, point in zip(route.legs, data.sections, points, strict=True):
        length = "length unreadable" if leg.length_km is None else f"{leg.length_km:,.3f} km"
        manager = ", ".join(section.section.values(_MANAGER))
        aside = f"line {leg.section.line} · track {leg.track} · {length} · manager {manager}"
        yield Band(f"↓ to {name_of(leg.to)}", aside, shaded=False)
        yield from section_rows(section)
        yield from _point(leg.to, point, leg.cumulative_km)


def _point(point: RoutePoint, part: Part | None, route_km: float) -> Iterator[Row | Band]:
    yield Band(name_of(point), f"{point.id.strip()} · route km {route_km:,.3f}")
    if part is None:
        yield "Description", "", Styled("missing: no dataset describes this point", "absent")
        return
    stated = PartText(part)
    yield "Type", "", stated.text(_POINT_TYPE)
    yield "Kilometre", "", stated.text(_RAILWAY_LOCATION)
    yield from point_rows(stated)
