"""Reads a sheet's dates. Whether the day or the month comes first is settled by its other dates."""

import re
from datetime import date, datetime

from rinf_contracts.values import possible_dates
from rinf_spreadsheets.rows import SheetRow
from rinf_spreadsheets.serials import serial_date

_SHORT_YEAR = re.compile(r"(\d\d?([./])\d\d?\2|\d\d?[- ][A-Za-z]{3}[- ])(\d\d)")
_SLASHED = re.compile(r"(\d\d?)/ ?(\d\d?)/")
_LAST_MONTH = 12
_FIRST_YEAR_OF_LAST_CENTURY = 69  # As in POSIX.


class DateParser:
    """Parses the dates of a sheet. Call `learn` on every row first, so that `read` knows the day/month order."""

    def __init__(self, *columns: str) -> None:
        self._columns = columns
        self._day_first: dict[str | None, set[bool]] = {}

    def learn(self, row: SheetRow) -> None:
        for column in self._columns:
            cell = row.cells.get(column)
            if isinstance(cell, str) and (match := _SLASHED.match(cell)):
                first, second = (int(number) > _LAST_MONTH for number in match.groups())
                if first != second:
                    self._day_first.setdefault(row.grid.sheet, set()).add(first)

    def read(self, row: SheetRow, column: str) -> date:
        cell = row.cells[column]
        if isinstance(cell, date):
            return cell.date() if isinstance(cell, datetime) else cell
        text = " ".join((row.text(column) or "").split())
        if day := serial_date(text, row.grid.epoch):
            return day
        days = possible_dates(_with_century(text))
        if not days:
            raise row.error(f"The {column} {text[:60]!r} is no date. Write it like 2027-03-31.")
        if len(days) == 1:
            return days[0]
        orders = self._day_first.get(row.grid.sheet, set())
        if len(orders) != 1:
            raise row.error(f"The {column} {text!r} can mean {days[0]} or {days[1]}. Write one of those.")
        return days[0] if True in orders else days[1]


def _with_century(text: str) -> str:
    if match := _SHORT_YEAR.fullmatch(text):
        return f"{match[1]}{19 if int(match[3]) >= _FIRST_YEAR_OF_LAST_CENTURY else 20}{match[3]}"
    return text
