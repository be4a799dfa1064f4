"""Writes rows as CSV or XLSX in constant memory. No text becomes a formula. Needs no web framework."""

import csv
import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import chain, islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Literal


@dataclass(frozen=True, slots=True)
class Marked:
    """A text with a background colour and perhaps a link. CSV has neither."""

    text: str
    colour: str
    link: str | None = None

    def __str__(self) -> str:
        return self.text


Cell = str | int | float | Marked | None
TableFormat = Literal["csv", "xlsx"]

MEDIA_TYPES: dict[TableFormat, str] = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
MAX_SHEET_ROWS = 1_048_576

_MAX_LINK_LENGTH = 2079  # Excel's.
_BLOCK_BYTES = 256 * 1024
_FORMULA_STARTS = ("=", "+", "-", "@")


@dataclass(frozen=True)
class Table:
    title: str
    """The sheet's name: up to 25 characters, chosen by the program."""
    columns: Sequence[str]
    rows: Iterable[Sequence[Cell]]
    frozen_columns: int = 0


def write_table(table: Table, format: TableFormat) -> Iterator[bytes]:
    return write_csv(table) if format == "csv" else write_xlsx(table)


def write_csv(table: Table) -> Iterator[bytes]:
    """Yield the table as CSV with a byte-order mark, without which Excel misreads UTF-8."""
    buffer = io.StringIO()
    buffer.write("\ufeff")
    writer = csv.writer(buffer)
    for row in chain([table.columns], table.rows):
        writer.writerow(
            [_escape_formula(str(cell)) if isinstance(cell, str | Marked) else cell for cell in row]
        )
        if buffer.tell() >= _BLOCK_BYTES:
            yield buffer.getvalue().encode(errors="replace")
            buffer.seek(0)
            buffer.truncate()
    yield buffer.getvalue().encode(errors="replace")


def _escape_formula(text: str) -> str:
    """Prefix an apostrophe to text that a spreadsheet would evaluate, since CSV has no types."""
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) or text.startswith(("\t", "\r")) else text


def write_xlsx(*tables: Table, sheet_rows: int = MAX_SHEET_ROWS) -> Iterator[bytes]:
    """Yield a workbook with a sheet for each table, and further sheets where its rows do not fit."""
    import xlsxwriter  # Slow to import, and most runs of a command write no workbook.

    with TemporaryDirectory() as folder:
        path = Path(folder) / "table.xlsx"
        with xlsxwriter.Workbook(
            path, {"constant_memory": True, "tmpdir": folder, "use_zip64": True}
        ) as book:
            style = cache(lambda **properties: book.add_format(properties))
            for table in tables:
                for number, rows in enumerate(split_into_sheets(iter(table.rows), sheet_rows - 1), start=1):
                    title = table.title if number == 1 else f"{table.title} {number}"
                    sheet = book.add_worksheet(title)
                    _write_sheet(sheet, table, rows, style)
        with path.open("rb") as file:
            while block := file.read(_BLOCK_BYTES):
                yield block


def split_into_sheets(rows: Iterator[Sequence[Cell]], size: int) -> Iterator[Iterator[Sequence[Cell]]]:
    yield islice(rows, size)
    for first in rows:
        yield chain([first], islice(rows, size - 1))


def _write_sheet(
    sheet: Any, table: Table, rows: Iterable[Sequence[Cell]], style: Callable[..., object]
) -> None:
    columns = table.columns
    sheet.set_column(0, len(columns) - 1, 24)
    sheet.freeze_panes(1, table.frozen_columns)
    for column, name in enumerate(columns):
        _write_text(sheet, 0, column, name, style(bold=True))
    number = 0
    for number, row in enumerate(rows, start=1):
        for column, cell in enumerate(row):
            if isinstance(cell, str):
                _write_text(sheet, number, column, cell)
            elif isinstance(cell, Marked):
                _write_marked(sheet, number, column, cell, style)
            elif cell is not None:
                sheet.write_number(number, column, cell)
    sheet.autofilter(0, 0, number, len(columns) - 1)


def _write_marked(sheet: Any, row: int, column: int, cell: Marked, style: Callable[..., object]) -> None:
    has_link = cell.link is not None and len(cell.link) <= _MAX_LINK_LENGTH
    look = style(bg_color=cell.colour, underline=int(has_link))
    if has_link:
        sheet.write_url(row, column, cell.link, look, "")
    _write_text(sheet, row, column, cell.text, look)


def _write_text(sheet: Any, row: int, column: int, text: str, look: object = None) -> None:
    if text.startswith("<r>"):
        # XlsxWriter would take it for markup of its own, and copy it unescaped.
        sheet.write_rich_string(row, column, text[0], text[1], text[2 : sheet.xls_strmax])
    else:
        sheet.write_string(row, column, text, look)
