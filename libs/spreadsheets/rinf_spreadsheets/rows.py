"""Reads the rows of every sheet that has a header."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise

from rinf_spreadsheets.cells import Cell, CellGrid, SheetError
from rinf_spreadsheets.code_pages import plausible_decodings
from rinf_spreadsheets.delimited import possible_grids
from rinf_spreadsheets.headers import Columns, HeaderRow, column_indexes, find_header
from rinf_spreadsheets.workbooks import is_workbook, read_workbook

_FORMULA_GUARD = re.compile(r"'(?=\s*[=+@-]|[\t\r\n])")
_FORMULA_ERROR = re.compile(r"#(?:N/A|NV|DIV/0!|[A-Z]{3,8}[!?]|#{2,})")
_INVISIBLE = "\ufeff\u200b\u200e\u200f"


@dataclass(frozen=True, slots=True)
class SheetRow:
    line: int
    cells: dict[str, Cell]
    """The known columns that are filled in, stripped of padding."""
    grid: CellGrid
    fault: SheetError | None = None
    """Why its cells cannot be trusted. `read_rows` raises it."""

    def text(self, column: str) -> str | None:
        """Return a cell's text. Raises `SheetError` if a spreadsheet or a code page may have altered it."""
        cell = self.cells.get(column)
        if cell is None:
            return None
        if not isinstance(cell, str):
            raise self.error(
                f"The spreadsheet has turned the {column} into the date or time {cell}. "
                "Format the column as text, and type it again."
            )
        if _FORMULA_ERROR.fullmatch(cell):
            raise self.error(
                f"The {column} is the spreadsheet's error {cell}. Mend the formula or type it in."
            )
        return self._from_code_page(cell, column) if self.grid.legacy and not cell.isascii() else cell

    def error(self, message: str) -> SheetError:
        return SheetError(message, line=self.line, sheet=self.grid.sheet)

    def _from_code_page(self, cell: str, column: str) -> str:
        raw = cell.encode(errors="surrogateescape")
        readings = plausible_decodings(raw)
        if len(readings) == 1:
            return readings[0].strip()
        shown = " or ".join(repr(text[:60]) for text in readings[:3] or [raw.decode(errors="replace")])
        raise self.error(
            f"The file's encoding is a legacy code page, which cannot be told for certain: the {column} reads "
            f"{shown}. Save it as CSV UTF-8, or as XLSX."
        )


def has_header(head: bytes, columns: Columns) -> bool:
    """Return whether `head` is the start of a CSV file with these columns."""
    try:
        return find_header(possible_grids(head), columns) is not None
    except SheetError:
        return False


def read_rows(content: bytes, columns: Columns, *, max_bytes: int) -> Iterator[SheetRow]:
    """Yield the rows under each header. Raises `SheetError`. `max_bytes` limits a workbook's unpacked size."""
    found = [find_header(grids, columns) for grids in sheets_of(content, max_bytes=max_bytes)]
    if not any(found):
        raise SheetError(
            f"No row names the columns. Add a header, with names from: {', '.join(columns.names)}."
        )
    for header in filter(None, found):
        for row in rows_under(header, column_indexes(header, columns)):
            if row.fault:
                raise row.fault
            yield row


def sheets_of(content: bytes, *, max_bytes: int) -> list[list[CellGrid]]:
    """Return, for each sheet, the ways to split it into cells. `find_header` chooses among them."""
    if is_workbook(content):
        return [[grid] for grid in read_workbook(content, max_bytes=max_bytes)]
    return [possible_grids(content)]


def rows_under(
    header: HeaderRow, indexes: Mapping[str, int], skip: Callable[[list[Cell]], bool] | None = None
) -> Iterator[SheetRow]:
    """Yield the rows. `skip` sees the raw cells of a row of the header's width, which spares building it."""
    for line, cells in header.grid.rows:
        if line <= header.line or cells == header.headings:
            continue
        if skip and len(cells) == len(header.headings) and skip(cells):
            continue
        filled = {
            name: cell
            for name, at in indexes.items()
            if at < len(cells) and (cell := _clean_cell(cells[at])) != ""
        }
        row = SheetRow(line, filled, header.grid)
        if len(cells) > len(header.headings) and _has_split_cell(cells, header):
            fault = row.error(
                f"The row has {len(cells)} cells, but the header has {len(header.headings)}. Put quotes around "
                f"a cell that holds {header.grid.separator!r}, such as a number with a decimal comma."
            )
            yield replace(row, fault=fault)
        elif filled:
            yield row


def _clean_cell(cell: Cell) -> Cell:
    if not isinstance(cell, str) or not cell:
        return cell
    text = cell.strip().strip(_INVISIBLE)
    return text[1:].strip() if _FORMULA_GUARD.match(text) else text


def _has_split_cell(cells: list[Cell], header: HeaderRow) -> bool:
    texts = [str(cell).strip() for cell in cells]
    return any(texts[len(header.headings) :]) or (
        header.grid.separator == ","
        and any(whole.lstrip("+-").isdecimal() and rest.isdecimal() for whole, rest in pairwise(texts))
    )
