"""Builds a template's rows: one for each value of an element, with the columns that locate it in an update."""

import pickle
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import compress, islice
from tempfile import TemporaryFile
from typing import IO

from rinf_chassis.admission import checkpoint
from rinf_contracts import limits
from rinf_contracts.catalogue import Catalogue, Code, Parameter, ValueType
from rinf_contracts.network import LAYOUTS, Entry, Kind, Part
from rinf_contracts.values import Period, validity
from rinf_spreadsheets.bulk_workbook import write_bulk_xlsx
from rinf_spreadsheets.conversions import lost_spellings
from rinf_spreadsheets.writer import Cell, Table, TableFormat, write_csv

LOCATION_COLUMNS = (
    *("point", "line", "start", "end", "name"),
    *("track", "siding", "platform", "tunnel", "signal", "connection"),
)
COLUMNS = (
    *LOCATION_COLUMNS,
    *("parameter", "parameter_name", "value", "unit", "current_value", "op", "set", "old_value"),
    *("entry_number", "effective_from", "effective_until", "base_version"),
)
Cells = dict[str, Cell]
_TEXT_COLUMNS = (
    *LOCATION_COLUMNS,
    "parameter",
    "value",
    "current_value",
    "set",
    "old_value",
    "new_part_manager",
)
_NO_VALUE = "no value"
_TOO_LONG = "too long for a cell"
_BATCH_ROWS = 2000


@dataclass(frozen=True)
class UpdateTemplate:
    catalogue: Catalogue
    version: int
    parameters: Collection[str] = ()
    """The numbers of the parameters to list. If empty, all are listed."""
    format: TableFormat = "xlsx"

    def rows(self, descriptions: Sequence[Part]) -> Iterator[Cells]:
        """Yield the rows of one element, which has a description for each period of validity."""
        for part, place in self.places(descriptions):
            yield from self._of_entries(part, place)

    def places(self, descriptions: Sequence[Part]) -> Iterator[tuple[Part, Cells]]:
        """Yield each part that a row can name, with the cells that do so."""
        return self._of_siblings(descriptions, {"base_version": self.version}, Period(), dated=False)

    def _of_siblings(
        self, parts: Sequence[Part], place: Cells, days: Period, *, dated: bool
    ) -> Iterator[tuple[Part, Cells]]:
        namesakes = Counter((part.kind, part.identity()) for part in parts)
        guarded = _ids_to_guard(namesakes) if self.format == "csv" and len(namesakes) > 1 else {}
        for part in parts:
            own_days = days.within(validity(part))
            own_dated = dated or namesakes[part.kind, part.identity()] > 1
            if own_dated and own_days.is_empty:
                continue  # No dates could tell it from the parts with the same identity.
            own_place = (
                place
                | _location_cells(part, guarded.get(part.kind, ()))
                | (_period_cells(own_days) if own_dated else {})
            )
            if all(name.strip() for name in part.identity()):
                yield part, own_place
                yield from self._of_siblings(part.parts, own_place, own_days, dated=own_dated)

    def _of_entries(self, part: Part, place: Cells) -> Iterator[Cells]:
        for number, entries in self.catalogue.index(part).items():
            if self.parameters and number not in self.parameters:
                continue
            parameter = self.catalogue[number]
            for entry_number, entry in enumerate(entries, 1):
                if entry.tag in LAYOUTS[part.kind].identity:
                    continue
                value = self._value(parameter, entry)
                repeated = len(entries) > 1
                yield place | {
                    "parameter": number,
                    "parameter_name": parameter.name,
                    "value": value,
                    "unit": parameter.unit,
                    "current_value": value,
                    "set": entry.group if repeated else None,
                    "old_value": value if repeated and entry.applies == "Y" and value != _NO_VALUE else None,
                    "entry_number": entry_number if repeated and parameter.repeats else None,
                }

    def _value(self, parameter: Parameter, entry: Entry) -> Cell:
        if entry.applies in ("N", "NYA"):
            return self.catalogue.in_words(parameter, entry)
        if parameter.type is ValueType.POSITION:
            return _attributes(entry, " ", "Latitude", "Longitude")
        if parameter.type is ValueType.RAILWAY_LOCATION:
            return _attributes(entry, " @ ", "NationalIdentNum", "Kilometer")
        reading = self.catalogue.read(parameter, entry.given)
        if isinstance(reading, bool):
            return "yes" if reading else "no"
        if isinstance(reading, float):
            return int(reading) if reading.is_integer() else reading
        # A label that is spelt like another code would come back as that code.
        if (
            isinstance(reading, Code)
            and self.catalogue.to_submitted(parameter, reading.label) == reading.code
        ):
            return reading.label
        return _TOO_LONG if len(entry.given or "") > limits.TEXT_BYTES else entry.given or _NO_VALUE


def write_rows(rows: Iterable[Cells], columns: Sequence[str], format: TableFormat) -> Iterator[bytes]:
    """Write the sheet, without the columns that no row needs. The rows wait on disk until those are known."""
    rows, named, is_numbered = iter(rows), set[str](), False
    with TemporaryFile() as spool:
        while batch := list(islice(rows, _BATCH_ROWS)):
            checkpoint()
            named.update(*batch)
            is_numbered = is_numbered or any(row.get("entry_number") for row in batch)
            pickle.dump([tuple(map(row.get, columns)) for row in batch], spool)
        unused = set(LOCATION_COLUMNS) - named if named else set()
        is_kept = [column not in unused and (is_numbered or column != "entry_number") for column in columns]
        table = Table("Changes", list(compress(columns, is_kept)), _spooled_rows(spool, is_kept))
        yield from write_csv(table) if format == "csv" else write_bulk_xlsx(table, text_columns=_TEXT_COLUMNS)


def _spooled_rows(spool: IO[bytes], is_kept: Sequence[bool]) -> Iterator[Sequence[Cell]]:
    size = spool.tell()
    spool.seek(0)
    while spool.tell() < size:
        yield from (tuple(compress(row, is_kept)) for row in pickle.load(spool))


def _attributes(entry: Entry, separator: str, *names: str) -> str:
    texts = [(entry.attribute(name) or "").strip() for name in names]
    return separator.join(texts) if any(texts) else _NO_VALUE


def _ids_to_guard(siblings: Iterable[tuple[Kind, Sequence[str]]]) -> dict[Kind, set[str]]:
    """CSV has no types, so there an apostrophe must keep the track 01 from coming back as its neighbour 1."""
    ids: dict[Kind, set[str]] = {}
    for kind, identity in siblings:
        ids.setdefault(kind, set()).update(id.strip() for id in identity[:1])
    return {kind: lost_spellings(each) for kind, each in ids.items()}


def _location_cells(part: Part, guarded: Collection[str]) -> Cells:
    names = [f"'{name}" if name in guarded else name for name in map(str.strip, part.identity())]
    if part.kind is Kind.OPERATIONAL_POINT:
        return {"point": names[0], "name": part.value("OPName")}
    if part.kind is Kind.SECTION:
        return dict(zip(("line", "start", "end"), names, strict=True))
    return {LAYOUTS[part.kind].noun: names[0]} if names else {}


def _period_cells(days: Period) -> Cells:
    return {
        "effective_from": None if days.first == date.min else days.first.isoformat(),
        "effective_until": None if days.last == date.max else days.last.isoformat(),
    }
