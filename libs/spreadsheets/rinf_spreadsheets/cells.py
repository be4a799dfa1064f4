"""The types and errors that the CSV and workbook readers share."""

from collections.abc import Iterable
from datetime import date, time, timedelta
from typing import NamedTuple

from rinf_spreadsheets.serials import EPOCH_1900

Cell = str | date | time | timedelta
"""A cell's value. Numbers are given as text; only a workbook has dates and times."""
NumberedCells = tuple[int, list[Cell]]


class CellGrid(NamedTuple):
    rows: Iterable[NumberedCells]
    """The rows that are not empty, with their numbers."""
    sheet: str | None = None
    separator: str | None = None
    legacy: bool = False
    """Whether the file is in no Unicode encoding. Its bytes are then kept as surrogates."""
    epoch: date | None = EPOCH_1900
    """The day from which its serial dates count, if that is known."""


class SheetError(Exception):
    """A sheet cannot be read. The message gives the cause and the fix; `line` is the file's line or the sheet's row."""

    def __init__(self, message: str, *, line: int | None = None, sheet: str | None = None) -> None:
        place = f"Sheet {sheet!r}, row {line}: " if sheet else f"Line {line}: " if line else ""
        super().__init__(place + message)
        self.cause, self.line = message, line


class SheetTooLargeError(SheetError):
    """The file exceeds a documented limit."""
