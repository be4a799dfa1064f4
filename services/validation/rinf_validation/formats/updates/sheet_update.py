"""Reads a partial update from CSV or a workbook, one change a row."""

import re
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from itertools import filterfalse

from pydantic import BaseModel

from rinf_contracts import limits
from rinf_contracts.json_format.faults import InvalidJson, shown, suggestion
from rinf_contracts.updates import STRUCTURAL, Change, Operation, UpdateBase, UpdateTerms
from rinf_spreadsheets import Cell, DateParser, SheetError, SheetRow, SheetTooLargeError, name_key
from rinf_spreadsheets.conversions import whole_number
from rinf_spreadsheets.file_kinds import SEARCH_RESULT, kind_of_sheets
from rinf_spreadsheets.headers import HeaderRow, column_indexes, find_header
from rinf_spreadsheets.rows import rows_under, sheets_of
from rinf_validation.formats.source import OverLimitError, UnreadableError
from rinf_validation.formats.updates.errors import DATE_FIELDS, build_model, too_many_changes
from rinf_validation.formats.updates.portal.reader import read_portal_sheets
from rinf_validation.formats.updates.sheet_columns import COLUMNS, NO_VALUE_MARKERS, OPERATIONS, id_in
from rinf_validation.formats.updates.source import PART_FIELDS, TOPOLOGY_FIELDS, ChangeStep, ParsedUpdate

_NO_DATE = ("", "none", "open")
_MANAGER_CODE = re.compile(r"[0-9]{1,3}|[0-9A-Z]{4}")
_PART_OPERATIONS = (Operation.WITHDRAW, Operation.SET_VALIDITY)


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
    for row, change in sorted(((row, _change(row, dates)) for row in rows), key=_last_entries_first):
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
        return _operation(row) in (Operation.SET, Operation.ADD)
    return (
        "current_value" in cells
        and cells["current_value"] == cells.get("value")
        and _operation(row) is Operation.SET
    )


def _base_version(row: SheetRow) -> int | None:
    text = row.text("base_version")
    try:
        return build_model(_Base, {"base_version": text and whole_number(text)}).base_version
    except InvalidJson as error:
        raise row.error(f"Column base_version: {error.cause}") from error


def _operation(row: SheetRow) -> Operation:
    text = row.text("op") or Operation.SET
    operation = OPERATIONS.get(name_key(text))
    if operation is Operation.REPLACE:
        if "parameter" in row.cells:
            return Operation.SET
        raise row.error("A row cannot hold a whole part to replace with. Send that as JSON or XML.")
    if operation in STRUCTURAL and operation is not Operation.JOIN:
        raise row.error(f"A sheet has no columns for {operation}. Send that change as JSON.")
    if operation is None:
        names = [each.value for each in Operation if each not in (Operation.REPLACE, *STRUCTURAL)]
        advice = suggestion(text, names) or f" Write one of: {', '.join(names)}."
        raise row.error(f"The operation {shown(text)} is unknown.{advice}")
    return operation


def _change(row: SheetRow, dates: DateParser) -> Change:
    operation = _operation(row)
    fields = {
        **_element(row),
        **{name: id_in(row, name) for name in PART_FIELDS},
        **_operands(row, operation),
        **_dates(row, operation, dates),
    }
    try:
        return build_model(Change, fields)
    except InvalidJson as error:
        column = f"Column {error.path[-1]}: " if error.path else ""
        raise row.error(column + error.cause) from error


def _element(row: SheetRow) -> dict[str, object]:
    named: dict[str, object] = {"point": row.text("point")} if "point" in row.cells else {}
    line = id_in(row, "line") or id_in(row, "stretch_line")
    for kind, prefix in (("section", ""), ("stretch", "stretch_")):
        ends = {name: row.text(prefix + name) for name in ("start", "end")}
        if any(ends.values()):
            if missing := [name for name, text in {"line": line, **ends}.items() if not text]:
                raise row.error(f"The {kind} has no {' and no '.join(missing)}. Fill that in.")
            named[kind] = {"line": line, **ends}
    if not named:  # Beside a point or section, a column such as `bridge` holds notes.
        named = {name: row.text(name) for name in TOPOLOGY_FIELDS if name in row.cells}
    if not named and "signal" in row.cells and not line:
        return {}
    if len(named) != 1:
        raise row.error(
            f"The row names {' and '.join(f'a {kind}' for kind in named) or 'no point and no section'}. "
            "Fill in either the column point, or line, start and end, or one such as net_relation."
        )
    return named


def _operands(row: SheetRow, operation: Operation) -> dict[str, object]:
    if operation in _PART_OPERATIONS and "parameter" in row.cells:
        raise row.error(
            f"{operation} acts on a whole point, section or part, but the row names a parameter. "
            "Empty that cell, or choose another operation, such as remove."
        )
    texts = {name: row.text(name) for name in ("parameter", "value", "set", "old_value", "entry_number")}
    value = texts["value"]
    texts["entry_number"] = texts["entry_number"] and whole_number(texts["entry_number"])
    mark = NO_VALUE_MARKERS.get(name_key(value or ""))
    if mark and (operation in (Operation.SET, mark) or _asks_for_first_value(row, operation)):
        operation, value = mark, None
    elif mark and operation is Operation.ADD:
        raise row.error(f"{shown(value)} is no value to add. Write the operation {mark}.")
    elif operation is Operation.ADD:
        texts["old_value"] = None  # Left over in a copied row of a template.
        if "current_value" in row.cells and (copied := texts["entry_number"] or "").isdecimal():
            texts["entry_number"] = str(
                int(copied[:10]) + 1
            )  # The new entry follows the one that was copied.
    elif operation is not Operation.SET and value == row.text("current_value"):
        value = None
    if operation is Operation.SET and value is None and texts["parameter"]:
        raise row.error(
            "The value is empty. Write one, or N/A or NYA. To take it away, write remove in the column op."
        )
    return {**texts, "op": operation, "value": value}


def _asks_for_first_value(row: SheetRow, operation: Operation) -> bool:
    """Return whether it is a request's row for a list that is still empty, so that N/A overwrites nothing."""
    current = name_key(row.text("current_value") or "")
    is_empty = not current or current in NO_VALUE_MARKERS
    return operation is Operation.ADD and "data_request" in row.cells and is_empty


def _dates(row: SheetRow, operation: Operation, parser: DateParser) -> dict[str, date | None]:
    days = {
        name: None if name_key(str(row.cells[name])) in _NO_DATE else parser.read(row, name)
        for name in DATE_FIELDS
        if name in row.cells
    }
    if operation is Operation.SET_VALIDITY:
        return days
    # Beside a value, "valid from" is what people call the day on which it takes effect.
    effective = {name.replace("valid", "effective"): day for name, day in days.items()}
    if len(effective) < len(days):
        raise row.error("The row has both effective and valid dates. Keep the effective ones.")
    return effective
