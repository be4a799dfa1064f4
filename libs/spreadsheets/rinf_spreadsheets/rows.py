"""The rows of every sheet that has a header."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from rinf_spreadsheets.cells import Cell, Grid, SheetFault
from rinf_spreadsheets.code_pages import plausible_readings
from rinf_spreadsheets.delimited import possible_grids
from rinf_spreadsheets.headers import Columns, Header, find_header, positions
from rinf_spreadsheets.workbooks import is_workbook, workbook_grids

_FORMULA_GUARD = re.compile(r"'(?=\s*[=+@-]|[\t\r\n])")
_FORMULA_ERROR = re.compile(r"#(?:N/A|NV|DIV/0!|[A-Z]{3,8}[!?]|#{2,})")
_INVISIBLE = "\ufeff\u200b\u200e\u200f"


@dataclass(frozen=True, slots=True)
class Row:
    line: int
    cells: dict[str, Cell]
    """Of the known columns, those that are filled in, without padding."""
    grid: Grid

    def text(self, column: str) -> str | None:
        """Raises `SheetFault` where a spreadsheet or a code page has left the text in doubt."""
        cell = self.cells.get(column)
        if cell is None:
            return None
        if not isinstance(cell, str):
            raise self.fault(
                f"The spreadsheet has turned the {column} into the date or time {cell}. "
                "Format the column as text, and type it again."
            )
        if _FORMULA_ERROR.fullmatch(cell):
            raise self.fault(
                f"The {column} is the spreadsheet's error {cell}. Mend the formula or type it in."
            )
        return self._from_code_page(cell, column) if self.grid.legacy and not cell.isascii() else cell

    def fault(self, message: str) -> SheetFault:
        return SheetFault(message, line=self.line, sheet=self.grid.sheet)

    def _from_code_page(self, cell: str, column: str) -> str:
        raw = cell.encode(errors="surrogateescape")
        readings = plausible_readings(raw)
        if len(readings) == 1:
            return readings[0].strip()
        shown = " or ".join(repr(text[:60]) for text in readings[:3] or [raw.decode(errors="replace")])
        raise self.fault(
            f"The file's encoding is a legacy code page, which cannot be told for certain: the {column} reads "
            f"{shown}. Save it as CSV UTF-8, or as XLSX."
        )


def has_header(head: bytes, columns: Columns) -> bool:
    """Whether these are the first bytes of CSV with such columns."""
    try:
        return find_header(possible_grids(head), columns) is not None
    except SheetFault:
        return False


def read_rows(content: bytes, columns: Columns, *, most_bytes: int) -> Iterator[Row]:
    """Raises `SheetFault`. `most_bytes` limits what a workbook unpacks to."""
    if is_workbook(content):
        found = [find_header([grid], columns) for grid in workbook_grids(content, most_bytes=most_bytes)]
    else:
        found = [find_header(possible_grids(content), columns)]
    if not any(found):
        raise SheetFault(
            f"No row names the columns. Add a header, with names from: {', '.join(columns.names)}."
        )
    for header in filter(None, found):
        yield from _under(header, columns)


def _under(header: Header, columns: Columns) -> Iterator[Row]:
    places = positions(header, columns)
    for line, cells in header.grid.rows:
        if line <= header.line or cells == header.headings:
            continue
        filled = {
            name: cell
            for name, at in places.items()
            if at < len(cells) and (cell := _tidied(cells[at])) != ""
        }
        row = Row(line, filled, header.grid)
        if len(cells) > len(header.headings) and _has_slipped(cells, header):
            raise row.fault(
                f"The row has {len(cells)} cells, but the header has {len(header.headings)}. Put quotes around "
                f"a cell that holds {header.grid.separator!r}, such as a number with a decimal comma."
            )
        if filled:
            yield row


def _tidied(cell: Cell) -> Cell:
    if not isinstance(cell, str) or not cell:
        return cell
    text = cell.strip().strip(_INVISIBLE)
    return text[1:].strip() if _FORMULA_GUARD.match(text) else text


def _has_slipped(cells: list[Cell], header: Header) -> bool:
    texts = [str(cell).strip() for cell in cells]
    return any(texts[len(header.headings) :]) or (
        header.grid.separator == ","
        and any(whole.lstrip("+-").isdecimal() and rest.isdecimal() for whole, rest in pairwise(texts))
    )
