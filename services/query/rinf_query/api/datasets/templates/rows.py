"""Builds a template's rows: one for each value of an element, with the columns that locate it in an update."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from rinf_contracts.catalogue import Catalogue, Code, Parameter, ValueType
from rinf_contracts.network import LAYOUTS, Entry, Kind, Part
from rinf_contracts.values import Period, validity
from rinf_spreadsheets.writer import Cell, Table, TableFormat, write_table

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
_NO_VALUE = "no value"


@dataclass(frozen=True)
class UpdateTemplate:
    catalogue: Catalogue
    version: int
    parameters: Collection[str] = ()
    """The numbers of the parameters to list. If empty, all are listed."""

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
        for part in parts:
            own_days = days.within(validity(part))
            own_dated = dated or namesakes[part.kind, part.identity()] > 1
            if own_dated and own_days.is_empty:
                continue  # No dates could tell it from the parts with the same identity.
            own_place = place | _location_cells(part) | (_period_cells(own_days) if own_dated else {})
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
        return entry.given or _NO_VALUE


def write_rows(rows: Sequence[Cells], columns: Sequence[str], format: TableFormat) -> Iterator[bytes]:
    """Write the sheet, without the columns for kinds of part that no row names."""
    unused = set(LOCATION_COLUMNS).difference(*rows) if rows else set()
    if not any(row.get("entry_number") for row in rows):
        unused.add("entry_number")
    kept = [column for column in columns if column not in unused]
    return write_table(Table("Changes", kept, ([row.get(column) for column in kept] for row in rows)), format)


def _attributes(entry: Entry, separator: str, *names: str) -> str:
    texts = [(entry.attribute(name) or "").strip() for name in names]
    return separator.join(texts) if any(texts) else _NO_VALUE


def _location_cells(part: Part) -> Cells:
    names = [name.strip() for name in part.identity()]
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
