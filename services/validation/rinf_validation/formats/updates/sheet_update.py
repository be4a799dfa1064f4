"""Reads a partial update from CSV or a workbook, with one change a row or as ERA's portal saves it."""

import re
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import filterfalse

from pydantic import BaseModel

from rinf_contracts import limits
from rinf_contracts.json_format.faults import InvalidJson, shown
from rinf_contracts.updates import Change, Operation, UpdateBase, UpdateTerms
from rinf_spreadsheets import Cell, DateParser, SheetError, SheetRow, SheetTooLargeError
from rinf_spreadsheets.conversions import whole_number
from rinf_spreadsheets.file_kinds import SEARCH_RESULT, kind_of_sheets
from rinf_spreadsheets.headers import HeaderRow, column_indexes, find_header
from rinf_spreadsheets.rows import rows_under, sheets_of
from rinf_validation.formats.source import OverLimitError, UnreadableError
from rinf_validation.formats.updates.errors import DATE_FIELDS, build_model, too_many_changes
from rinf_validation.formats.updates.portal.reader import read_portal_sheets
from rinf_validation.formats.updates.sheet_changes import change_of, operation_of
from rinf_validation.formats.updates.sheet_columns import COLUMNS
from rinf_validation.formats.updates.source import ChangeStep, ParsedUpdate

_MANAGER_CODE = re.compile(r"[0-9]{1,3}|[0-9A-Z]{4}")


class _Base(BaseModel):
    base_version: UpdateBase


def read_sheet_update(content: bytes) -> ParsedUpdate:
    try:
        return _read(content)
    except SheetError as error:
        kind = OverLimitError if isinstance(error, SheetTooLargeError) else UnreadableError
        raise kind(str(error), line=error.line) from error


def _read(content: bytes) -> ParsedUpdate:
    sheets = sheets_of(content, max_bytes=limits.SHEET_UNPACKED_BYTES)
    headers = [header for grids in sheets if (header := find_header(grids, COLUMNS))]
    names = {COLUMNS.named(heading) for header in headers for heading in header.headings}
    if names.isdisjoint(("parameter", "value", "op")):
        if kind_of_sheets(header.grid for header in headers) is SEARCH_RESULT:
            raise SheetError(SEARCH_RESULT.in_place_of("a partial update"))
        if update := read_portal_sheets(sheets):
            return update
    if not headers:
        raise SheetError(
            "No row names the columns. Add a header: either that of a sheet from ERA's portal, with 'Unique OP ID' "
            f"and the names of parameters, or names from: {', '.join(COLUMNS.names)}."
        )
    return _read_changes(headers)


def _read_changes(headers: Sequence[HeaderRow]) -> ParsedUpdate:
    dates = DateParser(*DATE_FIELDS)
    edited: list[SheetRow] = []
    row = None
    for row in filterfalse(_is_comment, _rows(headers)):
        dates.learn(row)
        if not _is_unedited(row):
            edited.append(row)
        if len(edited) > limits.UPDATE_CHANGES:
            raise too_many_changes(row.line)
    if row is None:
        raise SheetError("There is a header, but no change under it. Write one change in each row.")
    # Rows may come from several templates, and the oldest is the one that can be stale.
    versions = [version for row in edited if (version := _base_version(row))]
    return ParsedUpdate(
        UpdateTerms(base_version=min(versions)) if versions else UpdateTerms(),
        list(_steps(edited, dates)),
    )


def _rows(headers: Sequence[HeaderRow]) -> Iterator[SheetRow]:
    for header in headers:
        indexes = column_indexes(header, COLUMNS)
        for row in rows_under(header, indexes, _repeats_unedited(indexes)):
            if row.fault:
                raise row.fault
            yield row


def _repeats_unedited(indexes: Mapping[str, int]) -> Callable[[list[Cell]], bool] | None:
    """Return a quick test for the bulk of a template: an unedited row whose dates have been seen before."""
    if not indexes.keys() >= {"value", "current_value"}:
        return None
    value, current, operation = indexes["value"], indexes["current_value"], indexes.get("op")
    dates = [indexes[name] for name in DATE_FIELDS if name in indexes]
    seen: set[tuple[Cell, ...]] = set()

    def test(cells: list[Cell]) -> bool:
        if not cells[value] or cells[value] != cells[current] or (operation is not None and cells[operation]):
            return False
        days = tuple([cells[at] for at in dates])
        is_seen = days in seen
        if len(seen) < limits.UPDATE_CHANGES:
            seen.add(days)
        return is_seen

    return test


def _steps(rows: list[SheetRow], dates: DateParser) -> Iterator[ChangeStep]:
    """Yield each row's change. A request's row that was copied adds a value, so that it does not undo the first."""
    answered: set[str] = set()
    for row, change in sorted(((row, change_of(row, dates)) for row in rows), key=_last_entries_first):
        if "data_request" in row.cells and change.op is Operation.SET:
            target = change.model_dump_json(exclude={"value"})
            if target in answered:
                change = change.model_copy(update={"op": Operation.ADD, "old_value": None})
            answered.add(target)
        from_template = "current_value" in row.cells or "base_version" in row.cells
        yield ChangeStep(change, row.line, _manager_code(row), from_template)


def _last_entries_first(edit: tuple[SheetRow, Change]) -> tuple[int, int]:
    """Order the rows so that none moves an entry that a later one names by its number."""
    row, change = edit
    if change.entry_number is None:
        return 0, 0
    return -change.entry_number, -row.line if change.op is Operation.ADD else -sys.maxsize


def _manager_code(row: SheetRow) -> str | None:
    """Return the code with the leading zeros that a spreadsheet drops."""
    code = whole_number(text) if (text := row.text("new_part_manager")) and "." in text else text
    if code and not _MANAGER_CODE.fullmatch(code):
        raise row.error(f"The new_part_manager {shown(code)} is no company code. Write one such as 0080.")
    return code and code.zfill(4)


def _is_comment(row: SheetRow) -> bool:
    return len(row.cells) == 1 and str(next(iter(row.cells.values()))).startswith("#")


def _is_unedited(row: SheetRow) -> bool:
    cells = row.cells
    if "data_request" in cells and "value" not in cells:  # It is not answered yet.
        return operation_of(row) in (Operation.SET, Operation.ADD)
    return (
        "current_value" in cells
        and cells["current_value"] == cells.get("value")
        and operation_of(row) is Operation.SET
    )


def _base_version(row: SheetRow) -> int | None:
    text = row.text("base_version")
    try:
        return build_model(_Base, {"base_version": text and whole_number(text)}).base_version
    except InvalidJson as error:
        raise row.error(f"Column base_version: {error.cause}") from error
