"""Writes a fleet check as a workbook, in which each cell links to its check in the planner."""

import json
import zlib
from base64 import urlsafe_b64encode
from collections.abc import Iterator
from urllib.parse import urlencode

from pydantic import ValidationError

from rinf_chassis.http.problems import Problem
from rinf_query.planning.checks.models import CheckQuery
from rinf_query.planning.fleets.lists import causes_of
from rinf_query.planning.fleets.models import MAX_CELLS, MAX_ROUTES, MAX_VEHICLES, FleetCell, FleetCheck
from rinf_query.planning.trains.models import GivenTrain, dump_train
from rinf_spreadsheets.writer import Cell, Marked, Table, write_xlsx

_FILLS = {
    "compatible": "#C9EBCF",
    "restricted": "#FBE7B2",
    "unknown": "#DDE1E8",
    "incompatible": "#F6C6C2",
    "no-route": "#FFFFFF",
}
_CELL_COLUMNS = ("Route", "Vehicle", "Verdict", "Why", "Own assessment", "From and to", "Day", "Length (km)")


def workbook_of(answer: bytes, site: str) -> Iterator[bytes]:
    """Write the JSON of a fleet check, or raise a 422 `Problem`."""
    try:
        check = FleetCheck.model_validate_json(answer)
    except ValidationError as error:
        raise _not_a_check(causes_of(error)) from error
    vehicles, routes = range(len(check.vehicles)), range(len(check.routes))
    if len(vehicles) > MAX_VEHICLES or len(routes) > MAX_ROUTES or len(vehicles) * len(routes) > MAX_CELLS:
        raise _not_a_check("It has more vehicles or routes than one can have.")
    if not all(cell.vehicle in vehicles and cell.route in routes for cell in check.cells):
        raise _not_a_check("A cell names a vehicle or a route that is not listed.")
    return _write(check, site)


def _not_a_check(cause: str) -> Problem:
    return Problem(422, "invalid-request", f"The body is not the answer of a fleet check. {cause}")


def _write(check: FleetCheck, site: str) -> Iterator[bytes]:
    vehicles = [_vehicle_query(each.vehicle) for each in check.vehicles]
    routes = [_route_query(each.query) for each in check.routes]
    cells = {(cell.route, cell.vehicle): cell for cell in check.cells}

    def marked(cell: FleetCell | None) -> Cell:
        if cell is None:
            return "not checked"
        link = f"{site}/route?{routes[cell.route]}&{vehicles[cell.vehicle]}"
        return Marked(cell.verdict, _FILLS[cell.verdict], link)

    def in_full(cell: FleetCell) -> list[Cell]:
        route, vehicle = check.routes[cell.route], check.vehicles[cell.vehicle]
        day = str((route.query and route.query.on) or check.on)
        verdict, why = Marked(cell.verdict, _FILLS[cell.verdict]), " ".join([cell.why, *vehicle.remarks])
        assessed = "yes" if cell.assessed else None
        return [route.name, vehicle.name, verdict, why, assessed, route.ends, day, cell.length_km]

    matrix = (
        [route.name, *(marked(cells.get((index, number))) for number in range(len(vehicles)))]
        for index, route in enumerate(check.routes)
    )
    corner = f"Route (checked {check.checked_at:%Y-%m-%d %H:%M %Z})"
    tables = [
        Table("Matrix", [corner, *(each.name for each in check.vehicles)], matrix, frozen_columns=1),
        Table("Cells", _CELL_COLUMNS, (in_full(cells[key]) for key in sorted(cells))),
    ]
    if check.problems:
        problems = ([each.source, each.detail] for each in check.problems)
        tables.append(Table("Problems", ("Where", "Problem"), problems))
    return write_xlsx(*tables)


def _route_query(query: CheckQuery | None) -> str:
    given = query.model_dump(mode="json", exclude_defaults=True) if query else {}
    texts = {name: str(value).lower() if isinstance(value, bool) else value for name, value in given.items()}
    return urlencode(texts, doseq=True)


def _vehicle_query(vehicle: GivenTrain | None) -> str:
    """A vehicle that is not saved travels in the link. It is packed, since Excel's links are short."""
    if vehicle is None or isinstance(vehicle, str):
        return urlencode({"vehicle": vehicle or ""})
    packed = zlib.compress(json.dumps(dump_train(vehicle), separators=(",", ":")).encode(), 9)
    return f"train={urlsafe_b64encode(packed).decode().rstrip('=')}"
