"""Splits CSV into cells, whatever its encoding, separator and line ends."""

import csv
import io
import json
import re
from collections.abc import Iterator

from rinf_spreadsheets.cells import CellGrid, NumberedCells, SheetError

_SEPARATORS = ";\t,|"
_HINT = re.compile(r'"?sep=([^\r\n"])"?[;,\t ]*(?=[\r\n])', re.IGNORECASE)


def possible_grids(content: bytes) -> list[CellGrid]:
    """Return a grid for each separator that the file may use. Rows are split lazily."""
    text, legacy = _decode(content)
    separators = _SEPARATORS
    if hint := _HINT.match(text):
        text, separators = text[hint.end() :], hint[1] + separators
    return [CellGrid(_CsvRows(text, separator), None, separator, legacy) for separator in separators]


def _decode(content: bytes) -> tuple[str, bool]:
    encoding = json.detect_encoding(content)  # By the byte-order mark, or the pattern of wide characters.
    try:
        text, legacy = content.decode(encoding), False
    except UnicodeDecodeError as error:
        if not encoding.startswith("utf-8"):
            raise SheetError(f"The file is not valid {encoding.upper()}. Save it as CSV UTF-8.") from error
        text, legacy = content.decode(encoding, errors="surrogateescape"), True
    return text.lstrip("\ufeff").rstrip("\x00\x1a"), legacy


class _CsvRows:
    def __init__(self, text: str, separator: str) -> None:
        self._text = text
        self._separator = separator

    def __iter__(self) -> Iterator[NumberedCells]:
        lines = io.StringIO(self._text.replace("\r\r\n", "\n"), newline=None)
        reader = csv.reader(
            map(self._unpadded, lines), delimiter=self._separator, skipinitialspace=True, strict=True
        )
        line = 1
        try:
            for cells in reader:
                if "".join(cells).strip():
                    yield line, [*cells]
                line = reader.line_num + 1
        except csv.Error as error:
            raise SheetError(
                f'A quote is not closed, or a cell is too long ({error}). Inside quotes, write " as "".',
                line=line,
            ) from error

    def _unpadded(self, line: str) -> str:
        """Remove spaces after a closing quote, which are harmless but fail the strict reader."""
        if '" ' not in line:
            return line
        return re.sub(rf'(?<!")" +(?={re.escape(self._separator)}|$)', '"', line)
