"""Reads every sheet of a file as vehicles or as routes, whichever its header names."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import islice

from pydantic import BaseModel, Field, ValidationError

from rinf_chassis.admission import checkpoint
from rinf_chassis.http.problems import Problem
from rinf_query.api.journeys.fleet_checks.sheets.catalogue import KnownVehicles
from rinf_query.api.journeys.fleet_checks.sheets.routes import ROUTE_COLUMNS, RouteReader
from rinf_query.api.journeys.fleet_checks.sheets.template import HELP_SHEET
from rinf_query.api.journeys.fleet_checks.sheets.values import one_line
from rinf_query.api.journeys.fleet_checks.sheets.vehicle_fields import qualified_headings, vehicle_columns
from rinf_query.api.journeys.fleet_checks.sheets.vehicles import VehicleReader
from rinf_query.planning.fleets.lists import causes_of
from rinf_query.planning.fleets.models import MAX_ROUTES, MAX_VEHICLES, FleetProblem, FleetRoute, FleetVehicle
from rinf_spreadsheets import Columns, SheetError, SheetRow, SheetTooLargeError
from rinf_spreadsheets.cells import CellGrid
from rinf_spreadsheets.code_pages import decode_by_names
from rinf_spreadsheets.headers import HeaderRow, column_indexes, find_header
from rinf_spreadsheets.rows import rows_under, sheets_of

_MAX_UNPACKED_BYTES = 32 * 1024 * 1024
_MAX_SHEETS = 50
_MAX_COLUMNS = 500
_MAX_NAMED_COLUMNS = 30
_NO_HEADER = (
    "No row names the columns. Routes need the headings 'from' and 'to', and vehicles begin with 'name'. "
    "/api/v1/fleet-checks/template has them all."
)


class FleetSheets(BaseModel):
    vehicles: list[FleetVehicle] = Field(default=[], description="For a fleet check.")
    routes: list[FleetRoute] = Field(default=[], description="For a fleet check.")
    problems: list[FleetProblem] = Field(default=[], description="The rows and sheets that cannot be read.")
    warnings: list[FleetProblem] = Field(default=[], description="The columns and sheets that are not known.")

    def as_json(self) -> str:
        """Leave out what no cell gave, so that a fleet check's own defaults hold for it."""
        return self.model_copy(update=dict(self)).model_dump_json(
            by_alias=True, exclude_unset=True, exclude_none=True
        )


def read_sheets(content: bytes, file: str, known: KnownVehicles, places: Iterable[str] = ()) -> FleetSheets:
    """Raise a 422 `Problem` if nothing can be read, or there is too much.

    `places` are the names of the register's points, which tell the code page of a CSV file that is not Unicode.
    """
    reader = _Reader(one_line(file)[:80].strip(), known)
    try:
        sheets = sheets_of(content, max_bytes=_MAX_UNPACKED_BYTES)
        if sheets and sheets[0][0].legacy and (text := decode_by_names(content, places)):
            sheets = sheets_of(text.encode(), max_bytes=_MAX_UNPACKED_BYTES)
        if len(sheets) > _MAX_SHEETS:
            raise SheetTooLargeError(f"The workbook has more than the limit of {_MAX_SHEETS} sheets.")
        if not any([reader.read(grids) for grids in sheets]):  # noqa: C419
            raise SheetError(_NO_HEADER)
    except SheetError as error:
        raise Problem(422, "unreadable-sheet", f"{reader.file or 'The file'}: {error}") from error
    return reader.found


class _Reader:
    def __init__(self, file: str, known: KnownVehicles) -> None:
        self.file, self.found = file, FleetSheets()
        self._vehicles = VehicleReader(known)
        self._room = {"vehicles": MAX_VEHICLES, "routes": MAX_ROUTES}

    def read(self, grids: Sequence[CellGrid]) -> bool:
        """Read one sheet, and return whether it has a header."""
        sheet = grids[0].sheet
        header, columns = _header_of(grids)
        if header is None:
            if sheet not in (None, HELP_SHEET) and any(grids[0].rows):
                self.found.warnings.append(self._note(sheet, None, f"It was not read. {_NO_HEADER}"))
            return False
        with self._noting(sheet, header.line):
            indexes = column_indexes(header, columns, strict=False)
            rows = self._rows(header, columns, indexes)
            routes, doubts = None, [*_unknown_columns(header, columns, rows[-1].line if rows else 0)]
            if columns is ROUTE_COLUMNS:
                routes = RouteReader(rows)
            else:
                headings = {name: str(header.headings[at]) for name, at in indexes.items()}
                doubts += qualified_headings(headings)
                rows = self._vehicles.start_sheet(rows, headings)
            self.found.warnings += [self._note(sheet, header.line, each) for each in doubts]
            for row in rows:
                checkpoint()
                with self._noting(sheet, row.line):
                    source = self._source(sheet, row.line)
                    if row.fault:
                        raise row.fault
                    if routes:
                        self.found.routes.append(routes.read(row, source))
                    else:
                        name, vehicle = self._vehicles.read(row)
                        self.found.vehicles.append(FleetVehicle(source=source, name=name, vehicle=vehicle))
        return True

    def _rows(self, header: HeaderRow, columns: Columns, indexes: Mapping[str, int]) -> list[SheetRow]:
        kind, limit = ("routes", MAX_ROUTES) if columns is ROUTE_COLUMNS else ("vehicles", MAX_VEHICLES)
        rows: list[SheetRow] = []
        try:
            for row in islice(rows_under(header, indexes), self._room[kind] + 1):
                rows.append(row)
        except SheetError as error:
            detail = f"{error.cause} Nothing from here on was read."
            self.found.problems.append(self._note(header.grid.sheet, error.line, detail))
        self._room[kind] -= len(rows)
        if self._room[kind] < 0:
            raise SheetTooLargeError(f"It has more than the limit of {limit:,} {kind}. Divide it.")
        return rows

    @contextmanager
    def _noting(self, sheet: str | None, line: int) -> Iterator[None]:
        """Turn a fault of the block into a problem of the row."""
        try:
            yield
        except SheetTooLargeError:
            raise
        except SheetError as error:
            self.found.problems.append(self._note(sheet, line, error.cause))
        except ValueError as error:
            detail = causes_of(error) if isinstance(error, ValidationError) else str(error)
            self.found.problems.append(self._note(sheet, line, detail))

    def _note(self, sheet: str | None, line: int | None, detail: str) -> FleetProblem:
        return FleetProblem(source=self._source(sheet, line), detail=one_line(detail))

    def _source(self, sheet: str | None, line: int | None) -> str:
        parts = (self.file, sheet and f"sheet '{one_line(sheet)[:60]}'", f"row {line}" if line else None)
        return ", ".join(filter(None, parts))


def _header_of(grids: Sequence[CellGrid]) -> tuple[HeaderRow | None, Columns]:
    routes, vehicles = find_header(grids, ROUTE_COLUMNS), find_header(grids, vehicle_columns())
    named = set(map(ROUTE_COLUMNS.named, routes.headings)) if routes else set()
    if routes and named & {"from", "to"} and (vehicles is None or routes.known >= vehicles.known):
        return routes, ROUTE_COLUMNS
    if vehicles and vehicles.known == 1:
        # One known word makes a header only as the first heading of a list of names.
        first = next(each for each in vehicles.headings if str(each).strip())
        if vehicle_columns().named(first) not in ("name", "vehicle", "number", "based_on", "formation"):
            vehicles = None
    return vehicles, vehicle_columns()


def _unknown_columns(header: HeaderRow, columns: Columns, last_line: int) -> Iterator[str]:
    unknown = [each for each in header.headings if str(each).strip() and not columns.named(each)]
    for heading in unknown[:_MAX_NAMED_COLUMNS]:
        if not columns.is_for_notes(heading):
            hint = f" Did you mean {near!r}?" if (near := columns.closest_column(heading)) else ""
            yield f"The column {str(heading)[:100]!r} is not known, and was not read.{hint}"
    if more := len(unknown[_MAX_NAMED_COLUMNS:]):
        yield f"{more:,} more columns are not known, and were not read."
    blank = [at for at, each in enumerate(header.headings[:_MAX_COLUMNS]) if not str(each).strip()]
    for line, cells in header.grid.rows if blank and last_line else ():
        if line > header.line and (
            filled := [at for at in blank if at < len(cells) and str(cells[at]).strip()]
        ):
            yield f"Column {filled[0] + 1} has no heading, and was not read. Row {line} fills it in."
            break
        if line >= last_line:
            break
