"""Writes a table of plain cells as XLSX, for a sheet that people edit and that may have a million rows.

XlsxWriter takes minutes for that many. Here each distinct cell is rendered once, and a row is a join of those.
"""

import re
import zipfile
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import chain, islice
from operator import getitem
from tempfile import TemporaryFile
from xml.sax.saxutils import escape, quoteattr

from rinf_spreadsheets.writer import MAX_SHEET_ROWS, Cell, Table, split_into_sheets

_BATCH_ROWS = 2000
_BLOCK_BYTES = 256 * 1024
_MAX_TEXT_LENGTH = 32_767
_GENERAL, _TEXT, _HEADING = range(3)
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")

_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_STYLES = (
    f'<styleSheet {_MAIN}><fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>'
    '<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>'
    '<fills count="2"><fill><patternFill patternType="none"/></fill>'
    '<fill><patternFill patternType="gray125"/></fill></fills>'
    '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>'
    '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>'
    '<cellXfs count="3"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>'
    '<xf numFmtId="49" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>'
    '<xf numFmtId="0" fontId="1" fillId="0" borderId="0" xfId="0" applyFont="1"/></cellXfs>'
    '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
)


class _RenderedCells(dict[Cell, str]):
    """The XML of each cell, with this style unless it is a number. `texts` numbers the workbook's strings."""

    def __init__(self, texts: dict[str, int], style: int) -> None:
        super().__init__({None: f'<c s="{style}"/>' if style else "<c/>"})
        self._texts, self._style = texts, style

    def __missing__(self, cell: Cell) -> str:
        if isinstance(cell, int | float):
            self[cell] = f"<c><v>{cell}</v></c>"
        else:
            number = self._texts.setdefault(str(cell), len(self._texts))
            self[cell] = f'<c s="{self._style}" t="s"><v>{number}</v></c>'
        return self[cell]


def write_bulk_xlsx(
    table: Table, *, text_columns: Collection[str] = (), sheet_rows: int = MAX_SHEET_ROWS
) -> Iterator[bytes]:
    """Yield the workbook, with further sheets where the rows do not fit.

    In `text_columns`, an ID such as `01` or `1/2` stays as it is typed. While the workbook is being written, an
    empty block is yielded now and then, so that the caller can pause or stop.
    """
    texts, titles = dict[str, int](), list[str]()
    styles = [_TEXT if name in text_columns else _GENERAL for name in table.columns]
    with TemporaryFile() as file:
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
            for number, rows in enumerate(split_into_sheets(iter(table.rows), sheet_rows - 1), start=1):
                titles.append(table.title if number == 1 else f"{table.title} {number}")
                with archive.open(f"xl/worksheets/sheet{number}.xml", "w") as member:
                    for text in _worksheet(table.columns, styles, rows, texts):
                        member.write(text.encode())
                        yield b""
            for name, text in _other_members(titles, texts).items():
                archive.writestr(name, _DECLARATION + text)
        file.seek(0)
        while block := file.read(_BLOCK_BYTES):
            yield block


def _worksheet(
    columns: Sequence[str], styles: Sequence[int], rows: Iterable[Sequence[Cell]], texts: dict[str, int]
) -> Iterator[str]:
    cells = [_RenderedCells(texts, style) for style in styles]
    headings = "".join(map(_RenderedCells(texts, _HEADING).__getitem__, columns))
    widths = "".join(
        f'<col min="{at}" max="{at}" width="24" style="{style}" customWidth="1"/>'
        for at, style in enumerate(styles, start=1)
    )
    yield (
        f'{_DECLARATION}<worksheet {_MAIN}><sheetViews><sheetView workbookViewId="0">'
        '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>'
        f'<cols>{widths}</cols><sheetData><row r="1">{headings}</row>'
    )
    numbered, last = enumerate(rows, start=2), 1
    while batch := list(islice(numbered, _BATCH_ROWS)):
        yield "".join(
            [f'<row r="{number}">{"".join(map(getitem, cells, row))}</row>' for number, row in batch]
        )
        last = batch[-1][0]
    yield f'</sheetData><autoFilter ref="A1:{_column_letters(len(columns))}{last}"/></worksheet>'


def _column_letters(number: int) -> str:
    rest, last = divmod(number - 1, 26)
    return (_column_letters(rest) if rest else "") + chr(ord("A") + last)


def _other_members(titles: Sequence[str], texts: Iterable[str]) -> dict[str, str]:
    """Return the files that make a package of the worksheets."""
    numbers = range(1, len(titles) + 1)
    parts = [("worksheet", f"worksheets/sheet{number}.xml") for number in numbers]
    parts += [("styles", "styles.xml"), ("sharedStrings", "sharedStrings.xml")]
    types = "".join(
        f'<Override PartName="/xl/{path}" '
        f'ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.{kind}+xml"/>'
        for kind, path in chain([("sheet.main", "workbook.xml")], parts)
    )
    sheets = "".join(
        f'<sheet name={quoteattr(title)} sheetId="{number}" r:id="rId{number}"/>'
        for number, title in zip(numbers, titles, strict=True)
    )
    strings = "".join(f'<si><t xml:space="preserve">{_escape(text)}</t></si>' for text in texts)
    return {
        "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{types}</Types>',
        "_rels/.rels": _relationships([("officeDocument", "xl/workbook.xml")]),
        "xl/_rels/workbook.xml.rels": _relationships(parts),
        "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_RELATIONS}"><bookViews><workbookView/></bookViews>'
        f"<sheets>{sheets}</sheets></workbook>",
        "xl/styles.xml": _STYLES,
        "xl/sharedStrings.xml": f"<sst {_MAIN}>{strings}</sst>",
    }


def _relationships(targets: Iterable[tuple[str, str]]) -> str:
    items = "".join(
        f'<Relationship Id="rId{number}" Type="{_RELATIONS}/{kind}" Target="{path}"/>'
        for number, (kind, path) in enumerate(targets, start=1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{items}</Relationships>'


def _escape(text: str) -> str:
    return _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", escape(text[:_MAX_TEXT_LENGTH]))
