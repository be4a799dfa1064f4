"""Cuts a long document into parts, since typst needs over 10 kB of memory for each cell that it sets at once."""

from collections.abc import Iterator, Sequence

from rinf_query.api.reports.pdf.document import Band, Block, Heading, PdfGrid, Text

MAX_CELLS = 4000
_Row = Sequence[Text] | Band


def in_parts(blocks: Sequence[Block], max_cells: int = MAX_CELLS) -> list[list[Block]]:
    """Split blocks into parts, each of which starts a page. A grid that is split repeats its columns and bands."""
    parts: list[list[Block]] = [[]]
    cells = 0
    for block in blocks:
        for piece in _split_grid(block, max_cells) if isinstance(block, PdfGrid) else [block]:
            if cells >= max_cells // 2 and cells + _cells(piece) > max_cells:
                heading = [parts[-1].pop()] if isinstance(parts[-1][-1], Heading) else []
                parts.append(heading)
                cells = 0
            parts[-1].append(piece)
            cells += _cells(piece)
    return parts


def _cells(block: Block) -> int:
    return len(block.columns) * len(block.rows) if isinstance(block, PdfGrid) else 1


def _split_grid(grid: PdfGrid, max_cells: int) -> Iterator[PdfGrid]:
    """Split a grid into pieces, before a shaded band where one is near enough to the limit."""
    max_rows = max_cells // len(grid.columns)
    rows: list[_Row] = []
    bands: list[Band] = []
    for row in grid.rows:
        if isinstance(row, Band):
            bands = [] if row.shaded else [band for band in bands if band.shaded]
        is_full = len(rows) >= (max_rows * 3 // 4 if isinstance(row, Band) and row.shaded else max_rows)
        if is_full and rows and not isinstance(rows[-1], Band):
            yield PdfGrid(grid.columns, rows)
            rows = [*bands]
        rows.append(row)
        if isinstance(row, Band):
            bands.append(row)
    yield PdfGrid(grid.columns, rows)
