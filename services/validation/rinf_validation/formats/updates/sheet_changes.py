"""Reads the change that one row of a sheet states."""

from datetime import date

from rinf_contracts.json_format.faults import InvalidJson, shown, suggestion
from rinf_contracts.updates import STRUCTURAL, Change, Operation
from rinf_spreadsheets import DateParser, SheetRow, name_key
from rinf_spreadsheets.conversions import whole_number
from rinf_validation.formats.updates.errors import DATE_FIELDS, build_model
from rinf_validation.formats.updates.sheet_columns import NO_VALUE_MARKERS, OPERATIONS, id_in
from rinf_validation.formats.updates.source import PART_FIELDS, TOPOLOGY_FIELDS

_NO_DATE = ("", "none", "open")
_PART_OPERATIONS = (Operation.WITHDRAW, Operation.SET_VALIDITY)


def operation_of(row: SheetRow) -> Operation:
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


def change_of(row: SheetRow, dates: DateParser) -> Change:
    operation = operation_of(row)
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
