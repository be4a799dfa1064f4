"""A subprocess that reads a workbook from stdin, and writes its pickled sheets or an error message to stdout."""

import io
import pickle
import resource
import sys
from contextlib import suppress
from datetime import date, time, timedelta
from decimal import Decimal

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

_MAX_MEMORY_BYTES = 768 * 1024 * 1024
_MAX_CELLS = 5_000_000
_Rows = list[tuple[int, list[object]]]


def _read_sheets(content: bytes) -> list[tuple[str, _Rows]]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets, cells = [], 0
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
            sheet = book.get_sheet_by_name(about.name)
            cells += sheet.height * sheet.width
            if cells > _MAX_CELLS:
                raise MemoryError
            sheets.append((about.name, _read_rows(sheet)))
    return sheets


def _read_rows(sheet: CalamineSheet) -> _Rows:
    top, left = sheet.start or (0, 0)
    rows = sheet.to_python()
    filled = [index for index, row in enumerate(rows) if any(cell != "" for cell in row)]
    # A cell that is merged downwards holds for each of its rows.
    for (first, column), (last, _) in sheet.merged_cell_ranges or ():
        if first >= top and 0 <= column - left < sheet.width:
            for row in rows[first - top + 1 : last - top + 1]:
                row[column - left] = rows[first - top][column - left]
    return [(top + index + 1, [_convert_cell(cell) for cell in rows[index]]) for index in filled]


def _convert_cell(cell: object) -> object:
    if isinstance(cell, str | date | time | timedelta):
        return cell
    if isinstance(cell, bool):
        return str(cell).lower()
    return format(Decimal(f"{cell:.15g}"), "f")  # The digits that a spreadsheet shows.


def main() -> None:
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with suppress(ValueError, OSError):  # macOS has no such limit.
        resource.setrlimit(resource.RLIMIT_AS, (_MAX_MEMORY_BYTES, _MAX_MEMORY_BYTES))
    result: object
    try:
        result = _read_sheets(sys.stdin.buffer.read())
    except MemoryError:
        sys.exit(1)
    except BaseException as error:  # A panic of the parser is no `Exception`.
        result = str(error)[:200]
        if "limit exceeded" in result:
            sys.exit(1)
    pickle.dump(result, sys.stdout.buffer)


if __name__ == "__main__":
    main()
