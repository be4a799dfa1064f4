"""Collects the values that the rows give each part. The portal repeats a row for each value of a list."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from functools import cache
from typing import NamedTuple

from rinf_contracts import limits
from rinf_contracts.catalogue import Parameter
from rinf_contracts.json_format.faults import InvalidJson, shown
from rinf_contracts.network import Kind
from rinf_contracts.updates import Change, Operation
from rinf_contracts.values import Period
from rinf_spreadsheets import DateParser, SheetError, SheetRow, SheetTooLargeError, name_key
from rinf_spreadsheets.cells import CellGrid
from rinf_spreadsheets.headers import HeaderRow, column_indexes, find_header
from rinf_spreadsheets.rows import rows_under
from rinf_validation.formats.updates.errors import build_model, too_many_changes
from rinf_validation.formats.updates.portal.columns import COMPONENTS, PortalColumns
from rinf_validation.formats.updates.portal.places import choose, element_ids, part_ids
from rinf_validation.formats.updates.source import (
    BETWEEN_COMPONENTS,
    UNSTATED,
    ChangeStep,
    Listing,
    ParsedUpdate,
)

_MAX_VALUES = 1_000_000
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_NOTHING = ("nodata", "novalue")
_EFFECTIVE, _VALIDITY = ("effective_from", "effective_until"), ("validity_start", "validity_end")


class _Target(NamedTuple):
    element: tuple[str, ...]
    parts: tuple[tuple[str, str], ...]
    validity: Period
    effective: tuple[date | None, ...]


def read_portal_sheets(sheets: Sequence[Sequence[CellGrid]]) -> ParsedUpdate | None:
    """Read the sheets that have a column for a parameter, or return None if there is none. Raises `SheetError`."""
    collector = _Collector()
    headers = [header for grids in sheets if (header := find_header(grids, collector.columns))]
    has_parameters = sum(map(collector.read, headers)) > 0
    if not collector.values and (ignored := collector.ignored()):
        raise SheetError(
            f"The sheet gives no value. A heading names no parameter: {', '.join(map(repr, ignored[:10]))}. Head each "
            "column with its parameter's number or name, or add the columns parameter and value."
        )
    if not has_parameters:
        return None
    if not collector.values:
        raise SheetError("There is a header, but no value under it. Write a row for each point or track.")
    return ParsedUpdate(steps=list(collector.steps()), ignored_columns=collector.ignored())


class _Collector:
    def __init__(self) -> None:
        self.columns = PortalColumns()
        self.values: dict[_Target, dict[str, dict[str, int]]] = {}
        self._first_rows: dict[_Target, SheetRow] = {}
        self._periods: dict[tuple[str, ...], set[Period]] = defaultdict(set)
        self._is_read: dict[str, bool] = {}
        self._names_parts, self._count = False, 0
        self._resolve = cache(self._resolve_uncached)

    def read(self, header: HeaderRow) -> bool:
        """Collect a sheet's values, and return whether it has a column for any."""
        names = [self.columns.named(heading) for heading in header.headings]
        for heading, name in zip(header.headings, names, strict=True):
            if not name and str(heading).strip() and not self.columns.is_for_notes(heading):
                self._is_read[str(heading).strip()[:100]] = False
        if not any(name and self.columns.is_parameter(name) for name in names):
            return False
        indexes, dates = (
            column_indexes(header, self.columns, strict=False),
            DateParser(*_EFFECTIVE, *_VALIDITY),
        )
        for row in rows_under(
            header, {name: indexes[name] for name in _EFFECTIVE + _VALIDITY if name in indexes}
        ):
            dates.learn(row)
        for row in rows_under(header, indexes):
            if row.fault:
                raise row.fault
            if not (len(row.cells) == 1 and str(next(iter(row.cells.values()))).startswith("#")):
                self._read_row(row, dates)
        return True

    def ignored(self) -> list[str]:
        unread = (heading for heading, is_read in self._is_read.items() if not is_read)
        return [_CONTROL.sub("?", heading.encode(errors="replace").decode()) for heading in unread]

    def steps(self) -> Iterator[ChangeStep]:
        for target, values in self.values.items():
            row, ids = self._first_rows[target], target.element
            element = (
                {"section": dict(zip(("line", "start", "end"), ids, strict=True))}
                if ids[1:]
                else {"point": ids[0]}
            )
            fields = {**element, **dict(target.parts), **dict(zip(_EFFECTIVE, target.effective, strict=True))}
            try:
                change = build_model(Change, {**fields, "op": Operation.SET, "parameter": "", "value": ""})
            except InvalidJson as error:
                raise row.error(error.cause) from error
            sets_validity = len(self._periods[ids]) == 1 and not self._names_parts
            yield ChangeStep(change, row.line, listing=Listing(values, target.validity, sets_validity))

    def _read_row(self, row: SheetRow, dates: DateParser) -> None:
        element = element_ids(row)
        parts = part_ids(row, element)
        start, end, *effective = (_day(row, column, dates) for column in _VALIDITY + _EFFECTIVE)
        validity = Period(start or date.min, end or date.max)
        self._periods[element].add(validity)
        self._names_parts |= bool(parts)
        kind = Kind.SECTION if element[1:] else Kind.OPERATIONAL_POINT
        for (parameter, nouns), text in self._texts(row, kind, frozenset(parts)):
            path = tuple((noun, parts[noun]) for noun in nouns if noun in parts)
            target = _Target(element, path, validity, tuple(effective))
            self._first_rows.setdefault(target, row)
            cells = self.values.setdefault(target, {}).setdefault(parameter.number, {})
            self._count += text not in cells
            cells.setdefault(text, row.line)
        if len(self.values) > limits.UPDATE_CHANGES:
            raise too_many_changes(row.line)
        if self._count > _MAX_VALUES:
            raise SheetTooLargeError(
                f"The sheet holds more than the limit of {_MAX_VALUES:,} values. Delete the rows or columns "
                "that stay as they are.",
                line=row.line,
            )

    def _texts(
        self, row: SheetRow, kind: Kind, named: frozenset[str]
    ) -> Iterator[tuple[tuple[Parameter, tuple[str, ...]], str]]:
        spread: dict[tuple[Parameter, tuple[str, ...]], list[str]] = {}
        for column in filter(self.columns.is_parameter, row.cells):
            chosen, component = self._resolve(column, kind, named)
            self._is_read[column] = self._is_read.get(column, False) or chosen is not None
            if chosen is None or not (text := row.text(column)) or name_key(text) in _NOTHING:
                continue
            if _CONTROL.search(text):
                raise row.error(
                    f"The {column} {shown(text)} holds a control character, which XML cannot hold. Remove it."
                )
            if component is None:
                yield chosen, text
            else:
                spread.setdefault(chosen, [UNSTATED] * len(COMPONENTS[chosen[0].number]))[component] = text
        for chosen, texts in spread.items():
            yield chosen, BETWEEN_COMPONENTS.join(texts)

    def _resolve_uncached(
        self, column: str, kind: Kind, named: frozenset[str]
    ) -> tuple[tuple[Parameter, tuple[str, ...]] | None, int | None]:
        meaning = self.columns.meaning(column)
        return (choose(meaning.parameters, kind, named), meaning.component) if meaning else (None, None)


def _day(row: SheetRow, column: str, dates: DateParser) -> date | None:
    is_given = column in row.cells and name_key(str(row.cells[column])) not in ("", "none", "open", *_NOTHING)
    return dates.read(row, column) if is_given else None
