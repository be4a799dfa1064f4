"""What the readers of CSV and of workbooks give back."""

from collections.abc import Iterable
from datetime import date, time, timedelta
from typing import NamedTuple

Cell = str | date | time | timedelta
"""A number is text too. Only a workbook has the other kinds."""
NumberedCells = tuple[int, list[Cell]]


class Grid(NamedTuple):
    rows: Iterable[NumberedCells]
    """Those that are not empty."""
    sheet: str | None = None
    separator: str | None = None
    legacy: bool = False
    """Whether the file is in no Unicode encoding. Its bytes are then kept as surrogates."""


class SheetFault(Exception):
    """The message names the cause and the mend. `line` is the file's line, or the sheet's row."""

    def __init__(self, message: str, *, line: int | None = None, sheet: str | None = None) -> None:
        place = f"Sheet {sheet!r}, row {line}: " if sheet else f"Line {line}: " if line else ""
        super().__init__(place + message)
        self.line = line


class SheetTooLarge(SheetFault):
    """The file is past a stated limit."""
