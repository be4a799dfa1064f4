"""What every document about a route or a check leads with: what blocks, what to tell the driver, what is open."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from rinf_compatibility.results import Extent, Instruction, NextSteps, OpenRow
from rinf_contracts.catalogue import load_catalogue
from rinf_query.api.reports.itinerary import name_of
from rinf_query.api.reports.pdf.document import Band, Block, Column, Heading, PdfGrid, Styled, Text, Tone
from rinf_query.planning.checks.models import RouteCheck
from rinf_query.planning.checks.speed_conditions import speed_instructions
from rinf_query.planning.routes.models import Route, RoutePoint
from rinf_spreadsheets.writer import Cell, Table

_TITLE = "What to do"
_COLUMNS = (Column("Subject", 3), Column("What", 5.5), Column("Where", 7.5))
_PLACE_FIELDS = ("where", "from_km", "to_km", "from_name", "to_name")
_PLACES_PER_ROW = 10
_PLACES_OF_OPEN_ROW = 3
_NO_TOPOLOGY = "The track-level network does not describe the whole way."


class Group(NamedTuple):
    title: str
    tone: Tone


_BLOCKING = Group("What blocks the train", "bad")
_CONDITIONS = Group("Conditions to give the driver", "caution")
_VEHICLE = Group("Open: complete your vehicle", "open")
_MANAGER = Group("Open: ask the manager", "open")
_MANUAL = Group("Open: check by hand", "open")
_REMARKS = Group("Remarks and warnings", "caution")
_ON_THE_WAY = Group("Stops and reversals", "strong")


class Step(NamedTuple):
    group: Group
    row: int | None
    name: str
    text: str
    extents: Sequence[Extent] = ()


def steps_of(answer: Route | RouteCheck) -> list[Step]:
    if isinstance(answer, Route):
        return [*_instructions(_CONDITIONS, speed_instructions(answer)), *_of_route(answer)]
    return [*_of_check(answer.next_steps), *_of_route(answer.route)]


def _of_check(steps: NextSteps) -> Iterator[Step]:
    yield from _instructions(_BLOCKING, steps.blocking)
    yield from _instructions(_CONDITIONS, steps.conditions)
    yield from (_open(_VEHICLE, each, ", ".join(each.missing)) for each in steps.open.vehicle)
    yield from (
        _open(_MANAGER, each, "; ".join(map(_parameter, each.missing))) for each in steps.open.manager
    )
    yield from (_open(_MANUAL, each, "\n".join(each.missing)) for each in steps.open.manual)
    yield from (Step(_REMARKS, None, "Remark", remark) for remark in steps.remarks)


def _of_route(route: Route) -> Iterator[Step]:
    yield from (Step(_REMARKS, None, "Warning", warning) for warning in route.warnings)
    stops = {stop.id for stop in route.stops}
    events = [
        Step(_ON_THE_WAY, None, "Stop", f"The train stops in {leg.to}.", [_at(leg.to, leg.cumulative_km)])
        for leg in route.legs[:-1]
        if leg.to.id in stops
    ]
    events += [
        Step(_ON_THE_WAY, None, "Reversal", f"{each}.", [_at(each.point, each.km)])
        for each in route.reversals
    ]
    yield from sorted(events, key=lambda step: step.extents[0].from_km)


def _instructions(group: Group, instructions: Sequence[Instruction]) -> Iterator[Step]:
    return (Step(group, each.row, each.name, each.text, each.extents) for each in instructions)


def _open(group: Group, row: OpenRow, missing: str) -> Step:
    return Step(group, row.row, row.name, missing or _NO_TOPOLOGY, row.extents)


def _parameter(number: str) -> str:
    try:
        return f"{number} {load_catalogue()[number].name}"
    except KeyError:
        return number


def _at(point: RoutePoint, km: float) -> Extent:
    name = name_of(point)
    return Extent(
        where="points", from_km=km, to_km=km, from_id=point.id, from_name=name, to_id=point.id, to_name=name
    )


def step_blocks(steps: Sequence[Step]) -> Iterator[Block]:
    if not steps:
        return
    rows: list[Sequence[Text] | Band] = []
    for group, members in groupby(steps, lambda step: step.group):
        rows += [Band(group.title), *(row for step in members for row in _rows(step))]
    yield Heading(_TITLE)
    yield PdfGrid(_COLUMNS, rows)


def _rows(step: Step) -> Iterator[list[Text]]:
    """Yield a step with its places. A driver needs every one, so a long list goes on in further rows."""
    places = [place_in_words(each) for each in step.extents]
    if step.group.tone == "open" and len(places) > _PLACES_OF_OPEN_ROW + 1:
        places[_PLACES_OF_OPEN_ROW:] = [f"and {len(places) - _PLACES_OF_OPEN_ROW:,} more places"]
    subject = Styled(f"{step.row}. {step.name}" if step.row else step.name, step.group.tone)
    for start in range(0, len(places) or 1, _PLACES_PER_ROW):
        yield [subject, step.text, "\n".join(places[start : start + _PLACES_PER_ROW])]


def place_in_words(extent: Extent, separator: str = ", ") -> str:
    if extent.from_id == extent.to_id and extent.where == "points":
        return f"km {extent.from_km:,.3f}{separator}in {extent.from_name}"
    inside = "points from " if extent.where == "points" else ""
    kilometres = f"km {extent.from_km:,.3f} – {extent.to_km:,.3f}"
    return f"{kilometres}{separator}{inside}{extent.from_name} to {extent.to_name}"


def step_table(steps: Sequence[Step], heading: Sequence[tuple[str, str]] = ()) -> Table:
    """Return a sheet with the facts of `heading`, and then a row for each place of each step."""
    rows: list[Sequence[Cell]] = [(name, None, None, value) for name, value in heading]
    for step in steps:
        what = (step.group.title, step.row, step.name, step.text)
        places = [tuple(getattr(at, field) for field in _PLACE_FIELDS) for at in step.extents]
        rows += [(*what, *place) for place in places] or [what]
    return Table(_TITLE, ["group", "number", "subject", "what", *_PLACE_FIELDS], rows)
