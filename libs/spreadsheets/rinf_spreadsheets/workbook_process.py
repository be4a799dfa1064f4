"""A subprocess that reads a workbook from stdin, and writes its pickled sheets or an error message to stdout.

Its arguments are the limits of memory and of cells. A sheet's rows are packed in batches, so that neither process
holds a million rows as objects.
"""

import io
import pickle
import resource
import sys
import zlib
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, time, timedelta
from decimal import Decimal
from functools import lru_cache
from itertools import islice

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

_BATCH_CELLS = 100_000
_Row = tuple[int, list[object]]


def _read_sheets(content: bytes, max_cells: int) -> list[tuple[str, list[bytes]]]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets, cells = [], 0
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
            sheet = book.get_sheet_by_name(about.name)
            cells += sheet.height * sheet.width
            if cells > max_cells:
                raise MemoryError
            sheets.append((about.name, list(_pack(_read_rows(sheet), sheet.width))))
            del sheet
    return sheets


def _pack(rows: Iterator[_Row], width: int) -> Iterator[bytes]:
    while batch := list(islice(rows, 1 + _BATCH_CELLS // max(width, 1))):
        yield zlib.compress(pickle.dumps(batch), 1)


def _read_rows(sheet: CalamineSheet) -> Iterator[_Row]:
    if sheet.start is None:
        return
    top, left = sheet.start
    # A cell that is merged downwards holds for each of its rows.
    merges: dict[int, list[tuple[int, int]]] = {}
    for (first, column), (last, _) in sheet.merged_cell_ranges or ():
        if 0 <= column - left < sheet.width:
            merges.setdefault(first, []).append((column - left, last))
    held: list[tuple[int, int, object]] = []
    for index, row in enumerate(
        islice(sheet.iter_rows(), top, None), top
    ):  # It starts at the sheet's first row.
        cells = [cell if type(cell) is str else _convert_cell(cell) for cell in row[-sheet.width :]]
        is_filled = cells.count("") < len(cells)
        if merges:
            held = [(column, last, cell) for column, last, cell in held if last >= index]
            for column, _, cell in held:
                cells[column] = cell
            held += [(column, last, cells[column]) for column, last in merges.get(index, ())]
        if is_filled:
            yield index + 1, cells


@lru_cache(maxsize=65536, typed=True)
def _convert_cell(cell: object) -> object:
    if isinstance(cell, str | date | time | timedelta):
        return cell
    if isinstance(cell, bool):
        return str(cell).lower()
    return format(Decimal(f"{cell:.15g}"), "f")  # The digits that a spreadsheet shows.


def main() -> None:
    max_memory, max_cells = map(int, sys.argv[1:])
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with suppress(ValueError, OSError):  # macOS has no such limit.
        resource.setrlimit(resource.RLIMIT_AS, (max_memory, max_memory))
    result: object
    try:
        result = _read_sheets(sys.stdin.buffer.read(), max_cells)
    except MemoryError:
        sys.exit(1)
    except BaseException as error:  # A panic of the parser is no `Exception`.
        result = str(error)[:200]
        if "limit exceeded" in result:
            sys.exit(1)
    pickle.dump(result, sys.stdout.buffer)


if __name__ == "__main__":
    main()
