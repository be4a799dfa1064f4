"""Writes rows as CSV or XLSX in constant memory. No text becomes a formula. Needs no web framework."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Literal

Cell = str | int | float | None
TableFormat = Literal["csv", "xlsx"]

MEDIA_TYPES: dict[TableFormat, str] = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
MAX_SHEET_ROWS = 1_048_576

_BLOCK_BYTES = 256 * 1024
_FORMULA_STARTS = ("=", "+", "-", "@")


@dataclass(frozen=True)
class Table:
    title: str
    """The sheet's name: up to 25 characters, chosen by the program."""
    columns: Sequence[str]
    rows: Iterable[Sequence[Cell]]


def write_table(table: Table, format: TableFormat) -> Iterator[bytes]:
    return write_csv(table) if format == "csv" else write_xlsx(table)


def write_csv(table: Table) -> Iterator[bytes]:
    """Yield the table as CSV with a byte-order mark, without which Excel misreads UTF-8."""
    buffer = io.StringIO()
    buffer.write("\ufeff")
    writer = csv.writer(buffer)
    for row in chain([table.columns], table.rows):
        writer.writerow([_escape_formula(cell) if isinstance(cell, str) else cell for cell in row])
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
            for table in tables:
                for number, rows in enumerate(_split_into_sheets(iter(table.rows), sheet_rows - 1), start=1):
                    title = table.title if number == 1 else f"{table.title} {number}"
                    sheet = book.add_worksheet(title)
                    _write_sheet(sheet, table.columns, rows, book.add_format({"bold": True}))
        with path.open("rb") as file:
            while block := file.read(_BLOCK_BYTES):
                yield block


def _split_into_sheets(rows: Iterator[Sequence[Cell]], size: int) -> Iterator[Iterator[Sequence[Cell]]]:
    yield islice(rows, size)
    for first in rows:
        yield chain([first], islice(rows, size - 1))


def _write_sheet(sheet: Any, columns: Sequence[str], rows: Iterable[Sequence[Cell]], heading: object) -> None:
    sheet.set_column(0, len(columns) - 1, 24)
    sheet.freeze_panes(1, 0)
    for column, name in enumerate(columns):
        sheet.write_string(0, column, name, heading)
    number = 0
    for number, row in enumerate(rows, start=1):
        for column, cell in enumerate(row):
            if isinstance(cell, str):
                _write_text(sheet, number, column, cell)
            elif cell is not None:
                sheet.write_number(number, column, cell)
    sheet.autofilter(0, 0, number, len(columns) - 1)


def _write_text(sheet: Any, row: int, column: int, text: str) -> None:
    if text.startswith("<r>"):
        # XlsxWriter would take it for markup of its own, and copy it unescaped.
        sheet.write_rich_string(row, column, text[0], text[1], text[2 : sheet.xls_strmax])
    else:
        sheet.write_string(row, column, text)
