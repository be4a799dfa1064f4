"""The accepted names of the columns and operations in a sheet of changes."""

from datetime import date

from rinf_contracts.updates import Operation
from rinf_spreadsheets import Columns, SheetRow, name_key
from rinf_spreadsheets.cells import Cell
from rinf_validation.formats.updates.source import PART_FIELDS, TOPOLOGY_FIELDS

_OF_REQUESTS = ("data_request", "new_part_manager")


def _with_ids(*nouns: str) -> list[str]:
    suffixes = ("", "id", "identification", "number", "no", "code")
    return [f"{noun} {suffix}" for noun in nouns for suffix in suffixes]


def _end_names(end: str, word: str) -> list[str]:
    nouns = (f"{prefix} {noun}" for prefix in (end, word) for noun in ("", "point", "op", "station"))
    return _with_ids(*nouns, f"section {end}", f"op {end}", f"sol op {end}")


class _UpdateColumns(Columns):
    def closest_column(self, heading: Cell) -> str | None:
        """Never suggest a column whose look-alikes, such as 'Bridges' or 'Data requested', may well head notes."""
        closest = super().closest_column(heading)
        return None if closest in (*TOPOLOGY_FIELDS, *_OF_REQUESTS, "entry_number") else closest


COLUMNS = _UpdateColumns(
    {
        "op": ("operation", "action", "change type"),
        "point": (*_with_ids("point", "operational point", "station"), "op id", "unique op id", "uopid"),
        "line": _with_ids("line", "section line", "national line", "sol line"),
        "start": _end_names("start", "from"),
        "end": _end_names("end", "to"),
        "stretch_line": (),
        "stretch_start": ("stretch from",),
        "stretch_end": ("stretch to",),
        **{part: _with_ids(part) for part in PART_FIELDS},
        **dict.fromkeys(TOPOLOGY_FIELDS, ()),
        "track": _with_ids("track", "running track", "sol track", "op track"),
        "parameter": (*_with_ids("parameter", "param"), "xml id", "property", "rinf index"),
        "value": ("new value", "new", "parameter value"),
        "current_value": ("current", "present value"),
        "set": ("set name", "set id"),
        "old_value": ("old", "previous value"),
        "entry_number": (),
        "effective_from": ("effective", "effective date", "from date", "date from", "start date"),
        "effective_until": ("effective to", "until", "to date", "date to", "until date", "end date"),
        "valid_from": ("validity start", "validity date start"),
        "valid_until": ("valid to", "validity end", "validity date end"),
        "base_version": (),
        **dict.fromkeys(_OF_REQUESTS, ()),
    },
    ignored=("name", "unit", "no", "nr", "id", "parameter name", "point name", "station name", "line name"),
    keywords=(
        "valid",
        "validity",
        "effective",
        "date",
        "since",
        "until",
        "track",
        "platform",
        "siding",
        "tunnel",
    ),
)


def id_in(row: SheetRow, column: str) -> str | None:
    """Return an ID's text. One that became a date is given as that day, by which the published ID is found."""
    cell = row.cells.get(column)
    is_day = type(cell) is date and "new_part_manager" not in row.cells
    return str(cell) if is_day else row.text(column)


_NO_VALUE = {
    Operation.NOT_APPLICABLE: ("not applicable", "n/a"),
    Operation.NOT_YET_AVAILABLE: ("not yet available", "nya"),
}
_SYNONYMS = {
    Operation.SET: ("change", "update", "modify", "edit", "set value"),
    Operation.ADD: ("insert", "append", "add value"),
    Operation.REMOVE: ("delete", "clear", "remove value"),
    Operation.SET_VALIDITY: ("validity",),
}
NO_VALUE_MARKERS = {name_key(name): operation for operation, names in _NO_VALUE.items() for name in names}
"""The texts that may stand in place of a value, with the operation that each means."""
OPERATIONS = {
    **{name_key(operation): operation for operation in Operation},
    **{name_key(name): operation for operation, names in _SYNONYMS.items() for name in names},
    **NO_VALUE_MARKERS,
}
