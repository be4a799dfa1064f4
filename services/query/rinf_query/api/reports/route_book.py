"""The route book of Appendix D2 of Regulation (EU) 2019/773: a route's points and sections in running order."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rinf_compatibility.results import Instruction
from rinf_contracts.network import Kind
from rinf_contracts.vehicles import Train
from rinf_query.api.reports.check_report import train_name, verdict_blocks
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
    condition_rows,
    landmark_rows,
    point_rows,
    reversal_rows,
    section_rows,
)
from rinf_query.api.reports.what_to_do import step_blocks, steps_of
from rinf_query.planning.checks.models import RouteCheck
from rinf_query.planning.checks.track_choice import barred_tracks
from rinf_query.planning.network.elements import GraphPoint
from rinf_query.planning.routes.models import Leg, Route, RoutePoint
from rinf_query.planning.routes.passages import LegPassage

_COLUMNS = (Column("Subject", 3), Column("Track", 1.6), Column("Particulars", 9))
_MANAGER, _POINT_TYPE, _RAILWAY_LOCATION = "1.1.0.0.0.1", "1.2.0.0.0.4", "1.2.0.0.0.6"
_ANY_TRACK = "A row that names no track holds for all tracks of its point or section."
_CHECKED = (
    "On each section, the rows are of the track for which the train was checked, and of no other. In a point, a "
    "row that names no track holds for all that are listed."
)
_ON_ELEMENTS = "Where the route runs on linear elements, the rows are only of the tracks that it uses."


@dataclass(frozen=True)
class RouteBookData:
    """The input of a route book, in a form that can go to a worker process."""

    route: Route
    sections: list[BookSection]
    points: list[BookPoint]
    """One more than the sections."""
    check: RouteCheck | None = None
    train: str = ""


def route_book_data(answer: Route | RouteCheck, train: Train | None = None) -> RouteBookData:
    """Gather the book of a route, or of the check of this train. That shows only the tracks that were checked."""
    route = answer if isinstance(answer, Route) else answer.route
    finder, first = LandmarkFinder(route.on), route.passages[0]
    landmarks = finder.along(first.way.before.runs if first.way else ())
    points = [_book_point(route, None, first.from_point, landmarks, train)]
    sections = []
    for index, (leg, passage) in enumerate(zip(route.legs, route.passages, strict=True)):
        sections.append(_section(leg, passage, finder, is_checked=train is not None))
        landmarks = finder.along(passage.way.after.runs if passage.way else ())
        points.append(_book_point(route, index, passage.to_point, landmarks, train))
    route = picklable(route)
    check = None if isinstance(answer, Route) else answer.model_copy(update={"route": route})
    return RouteBookData(route, sections, points, check, train_name(train) if train else "")


def render_route_book(data: RouteBookData) -> bytes:
    """Render the route book as PDF. Runs in a worker process."""
    return typeset(route_book(data))


def route_book(data: RouteBookData) -> PdfDocument:
    route, sections = data.route, data.sections
    managers = joined(code for each in sections for code in each.section.values(_MANAGER))
    versions = versions_in_words(route.dataset_versions)
    answer = data.check or route
    facts = [("Managers’ codes", managers), ("Datasets", versions), ("Fingerprint", answer.fingerprint)]
    blocks: list[Block] = [
        *(verdict_blocks(data.check) if data.check else ()),
        FactList([*([("Train", data.train)] if data.check else []), *route_facts(route), *facts]),
        *step_blocks(steps_of(answer)),
        Heading("The route at a glance"),
        *itinerary_blocks(route),
        Heading("Points and sections in running order", on_new_page=True),
        Paragraph(f"{LEGEND} {_CHECKED if data.check else _ANY_TRACK}"),
        *([Paragraph(_ON_ELEMENTS)] if route.path else []),
        PdfGrid(_COLUMNS, list(_running_order(data))),
    ]
    return PdfDocument("Route book", route_title(route), f"Valid on {route.on} · {versions}", blocks)


def _section(leg: Leg, passage: LegPassage, finder: LandmarkFinder, *, is_checked: bool) -> BookSection:
    section, way = PartText(passage.section_part()), passage.way
    if way is None or not way.is_on_elements:
        tracks = [PartText(passage.track_part())] if is_checked else section.inside(Kind.SECTION_TRACK)
        return BookSection(section, tracks, not passage.forward, leg)
    used = section_tracks(way.runs, [*way.before.runs, *way.runs, *way.after.runs], passage.day)
    return BookSection(section, [*map(PartText, used)], not passage.forward, leg, finder.along(way.runs))


def _book_point(
    route: Route,
    after_leg: int | None,
    point: GraphPoint | None,
    landmarks: list[OnPath],
    train: Train | None,
) -> BookPoint:
    if route.path:
        tracks = route.path.points[0 if after_leg is None else after_leg + 1]["tracks"]
    else:
        tracks = [] if after_leg is None else route.legs[after_leg].point_tracks
    reversals = [each for each in route.reversals if each.after_leg == after_leg]
    barred = barred_tracks(point, route.on, train) if point and train else None
    return BookPoint(point.part(route.on) if point else None, tracks, reversals, landmarks, barred)


def _running_order(data: RouteBookData) -> Iterator[Row | Band]:
    route, (departure, *points), km = data.route, data.points, 0.0
    conditions = data.check.next_steps.conditions if data.check else []
    yield from _point(route.from_, departure, km, conditions)
    for leg, section, point in zip(route.legs, data.sections, points, strict=True):
        length = "length unreadable" if leg.length_km is None else f"{leg.length_km:,.3f} km"
        manager = ", ".join(section.section.values(_MANAGER))
        aside = f"line {leg.section.line} · track {leg.track} · {length} · manager {manager}"
        yield Band(f"↓ to {name_of(leg.to)}", length if leg.covers == "no_section" else aside, shaded=False)
        yield from condition_rows(conditions, "sections", km, leg.cumulative_km)
        yield from section_rows(section)
        km = leg.cumulative_km
        yield from _point(leg.to, point, km, conditions, stops=leg.to in route.stops)


def _point(
    point: RoutePoint, book: BookPoint, km: float, conditions: Sequence[Instruction], *, stops: bool = False
) -> Iterator[Row | Band]:
    yield Band(name_of(point), f"{point.id.strip()} · route km {km:,.3f}")
    if stops:
        yield Styled("Stop", "strong"), "", Styled("The train stops here.", "strong")
    yield from reversal_rows(book)
    yield from condition_rows(conditions, "points", km, km)
    yield from landmark_rows(book.landmarks, "on the way through")
    if (part := book.part) is None:
        yield "Description", "", Styled("missing: no dataset describes this point", "absent")
        return
    stated = PartText(part)
    yield "Type", "", stated.text(_POINT_TYPE)
    yield "Kilometre", "", stated.text(_RAILWAY_LOCATION)
    yield from point_rows(stated, book)
