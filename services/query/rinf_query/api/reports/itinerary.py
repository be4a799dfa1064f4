"""The summary of a route that every PDF about one shows."""

from collections.abc import Iterator
from itertools import groupby

from rinf_query.api.reports.pdf.document import (
    Band,
    Block,
    Column,
    Fact,
    Paragraph,
    PdfGrid,
    Styled,
    Text,
    kilometres,
)
from rinf_query.planning.routes.models import Itinerary, Leg, Route, RoutePoint

_COLUMNS = (
    Column("Route km", 1.5, "right"),
    Column("Operational point", 4),
    Column("Unique ID", 1.8),
    Column("Track", 2),
    Column("Length, km", 1.6, "right"),
    Column("km/h", 1.5, "right"),
)


def picklable(route: Route) -> Route:
    """Copy the route without its passages, which refer to the graph and cannot go to another process."""
    return Route.model_validate(route.model_dump())


def name_of(point: RoutePoint) -> str:
    return (point.name or "").strip() or point.id.strip()


def route_title(route: Route) -> str:
    return f"{name_of(route.from_)} – {name_of(route.to)}"


def route_facts(route: Route) -> list[Fact]:
    return [
        ("From", str(route.from_)),
        *([("Via", "; ".join(map(str, route.via)))] if route.via not in ([], route.stops) else []),
        *([("Stops", "; ".join(map(str, route.stops)))] if route.stops else []),
        ("To", str(route.to)),
        ("Length", f"{route.length_km:,.3f} km"),
        ("Valid on", str(route.on)),
        *([("As known at", route.known_at.isoformat())] if route.known_at else []),
    ]


def itinerary_blocks(itinerary: Itinerary) -> Iterator[Block]:
    legs = itinerary.legs
    first = legs[0].from_
    columns = [*_COLUMNS, *([Column("Parameters", 5)] if legs[0].parameters else [])]
    departure: list[Text] = ["0.000", Styled(name_of(first), "strong"), first.id]
    rows: list[list[Text] | Band] = [departure + [""] * (len(columns) - len(departure))]
    for line, on_line in groupby(legs, lambda leg: leg.section.line):
        rows += [
            Band(f"By line {line}" if line else "On no section of line", shaded=False),
            *map(_leg_row, on_line),
        ]
    yield PdfGrid(columns, rows)
    if any(leg.against_normal_direction for leg in legs):
        yield Paragraph("† Against the track’s normal running direction.")
    if any(leg.speed_restrictions for leg in legs):
        yield Paragraph("‡ The lowest temporary speed restriction on the section.")


def caution_blocks(itinerary: Itinerary) -> Iterator[Block]:
    """Yield the reversals and the warnings of an alternative. Those of the route itself lead the document."""
    yield from (Paragraph(Styled(f"{each}.", "caution")) for each in itinerary.reversals)
    yield from (Paragraph(Styled(warning, "caution")) for warning in itinerary.warnings)


def _speed(leg: Leg) -> Text:
    usual = "" if leg.maximum_speed is None else f"{leg.maximum_speed:g}"
    if leg.speed_restrictions:
        return Styled(f"{usual} ‡{min(each.speed_kmh for each in leg.speed_restrictions)}".strip(), "caution")
    return usual or Styled("link" if leg.is_link else "not stated", "absent")


def _leg_row(leg: Leg) -> list[Text]:
    chosen = "\n".join(f"{each.name}: {each.in_words or 'missing'}" for each in leg.parameters)
    return [
        kilometres(leg.cumulative_km),
        Styled(name_of(leg.to), "strong"),
        leg.to.id,
        Styled(f"{leg.track} †", "caution") if leg.against_normal_direction else leg.track,
        kilometres(leg.length_km),
        _speed(leg),
        *([chosen] if chosen else []),
    ]
