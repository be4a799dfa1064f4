"""Puts temporary speed restrictions among the driver's conditions, and the check's speeds into the running time."""

from collections.abc import Iterator
from itertools import groupby

from rinf_compatibility.results import Extent, Instruction, NextSteps
from rinf_compatibility.routes.next_steps import in_running_order
from rinf_compatibility.routes.route_findings import RouteFindings
from rinf_compatibility.rules.case import lowest_limit
from rinf_query.planning.routes.itineraries import running_minutes
from rinf_query.planning.routes.models import Route, RoutePoint
from rinf_query.planning.routes.passages import datasets_of
from rinf_query.planning.routes.restrictions import Restrictions

_NAME = "Temporary speed restriction"
_TOUCHING_KM = 0.002


def add_speed_restrictions(steps: NextSteps, route: Route, restrictions: Restrictions | None) -> None:
    if restrictions:
        found = [*speed_instructions(route), *_in_points(route, restrictions)]
        steps.conditions = in_running_order([*steps.conditions, *found])


def timed_under_conditions(route: Route, findings: RouteFindings) -> Route:
    """Return the route with a running time that keeps to the speeds that the check sets on its sections."""
    limits = [
        {(row.number, each.speed_limit_kmh) for row, each in found.items() if each.speed_limit_kmh}
        for found in findings.on_line
    ]
    if not any(limits):
        return route
    # A link states nothing, so the driver keeps to a condition that holds on both sides of it.
    for is_link, run in groupby(range(len(limits)), key=lambda index: route.legs[index].is_link):
        indexes = list(run)
        if is_link and indexes[0] > 0 and indexes[-1] + 1 < len(limits):
            for index in indexes:
                limits[index] |= limits[indexes[0] - 1] & limits[indexes[-1] + 1]
    top_speed = findings.train.top_speed_kmh
    speeds = (lowest_limit([top_speed, *(speed for _, speed in each)]) for each in limits)
    return route.model_copy(update={"running_minutes": running_minutes(route.legs, speeds)})


def speed_instructions(route: Route) -> list[Instruction]:
    found: dict[tuple[str, str], Instruction] = {}
    start_km = 0.0
    for leg in route.legs:
        for each in sorted(leg.speed_restrictions, key=lambda each: (each.from_m, each.speed_kmh)):
            source = (f"restriction {each.id}", f"line {leg.section.line}", each.extent, each.times)
            text = _text(each.speed_kmh, ", ".join(filter(None, source)), each.note)
            first = Instruction(row=None, name=_NAME, text=text, extents=[])
            extents = found.setdefault((leg.section.dataset, each.id), first).extents
            extent = _extent(leg.from_, leg.to, start_km + each.from_m / 1000, start_km + each.to_m / 1000)
            if extents and extent.from_km - extents[-1].to_km < _TOUCHING_KM:
                extents[-1] = extents[-1].model_copy(
                    update=extent.model_dump(include={"to_km", "to_id", "to_name"})
                )
            else:
                extents.append(extent)
        start_km = leg.cumulative_km
    return list(found.values())


def _in_points(route: Route, restrictions: Restrictions) -> Iterator[Instruction]:
    datasets = datasets_of(route.passages)
    for point, km in [(route.from_, 0.0), *((leg.to, leg.cumulative_km) for leg in route.legs)]:
        for each in restrictions.in_point(point.id, datasets):
            order = "On the tracks that it covers, keep to" if each.speed_kmh else "Keep off the tracks of"
            text = f"{order} restriction {each.id}: {each.in_words()}. {each.note}"
            extent = _extent(point, point, km, km).model_copy(update={"where": "points"})
            yield Instruction(row=None, name=_NAME, text=text.rstrip(), extents=[extent])


def _text(speed_kmh: int, source: str, note: str) -> str:
    return f"Run at no more than {speed_kmh} km/h ({source}). {note}".rstrip()


def _extent(start: RoutePoint, end: RoutePoint, from_km: float, to_km: float) -> Extent:
    return Extent(
        where="sections",
        from_km=round(from_km, 3),
        to_km=round(to_km, 3),
        from_id=start.id,
        from_name=start.name or start.id,
        to_id=end.id,
        to_name=end.name or end.id,
    )
