"""A route in brief, as every document about one shows it."""

from collections.abc import Iterator

from rinf_query.printing.document import (
    Block,
    Column,
    Fact,
    Grid,
    Marked,
    Paragraph,
    Text,
    kilometres,
)
from rinf_query.routing.answers import Itinerary, Leg, Route, RoutePoint

_COLUMNS = (
    Column("Route km", 1.5, "right"),
    Column("Operational point", 4),
    Column("Unique ID", 1.8),
    Column("By line", 2.2),
    Column("Track", 1.3),
    Column("Length, km", 1.6, "right"),
    Column("km/h", 1.5, "right"),
)


def detached(route: Route) -> Route:
    """Without its passages, which lead into the graph and cannot go to another process."""
    return Route.model_validate(route.model_dump())


def name_of(point: RoutePoint) -> str:
    return (point.name or "").strip() or point.id.strip()


def route_title(route: Route) -> str:
    return f"{name_of(route.from_)} – {name_of(route.to)}"


def route_facts(route: Route) -> list[Fact]:
    return [
        ("From", str(route.from_)),
        *([("Via", "; ".join(map(str, route.via)))] if route.via else []),
        ("To", str(route.to)),
        ("Length", f"{route.length_km:,.3f} km"),
        ("Valid on", str(route.on)),
        *([("As known at", route.known_at.isoformat())] if route.known_at else []),
    ]


def itinerary_blocks(itinerary: Itinerary) -> Iterator[Block]:
    legs = itinerary.legs
    first = legs[0].from_
    rows: list[list[Text]] = [["0.000", Marked(name_of(first), "strong"), first.id, "", "", "", ""]]
    rows += map(_leg_row, legs)
    columns = list(_COLUMNS)
    if legs[0].parameters:
        columns.append(Column("Parameters", 5))
        for row, leg in zip(rows, [None, *legs], strict=True):
            row.append(
                "\n".join(f"{each.name}: {each.in_words or 'missing'}" for each in leg.parameters)
                if leg
                else ""
            )
    yield Grid(columns, rows)
    if any(leg.against_normal_direction for leg in legs):
        yield Paragraph("† Against the track’s normal running direction.")
    yield from (Paragraph(Marked(warning, "caution")) for warning in itinerary.warnings)


def _leg_row(leg: Leg) -> list[Text]:
    no_speed = Marked("link" if leg.is_link else "not stated", "absent")
    return [
        kilometres(leg.cumulative_km),
        Marked(name_of(leg.to), "strong"),
        leg.to.id,
        leg.section.line,
        Marked(f"{leg.track} †", "caution") if leg.against_normal_direction else leg.track,
        kilometres(leg.length_km),
        no_speed if leg.maximum_speed is None else f"{leg.maximum_speed:g}",
    ]
