"""Splits CSV into cells, whatever its encoding, separator and line ends."""

import codecs
import csv
import io
import json
import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, islice

from rinf_spreadsheets.cells import CellGrid, NumberedCells, SheetError

_BLOCK_BYTES = 1024 * 1024
_SEPARATORS = ";\t,|"
_HINT = re.compile(r'"?sep=([^\r\n"])"?[;,\t ]*(?=[\r\n])', re.IGNORECASE)


def possible_grids(content: bytes) -> list[CellGrid]:
    """Return a grid for each separator that the file may use. Rows are decoded and split lazily."""
    encoding = json.detect_encoding(content)  # By the byte-order mark, or the pattern of wide characters.
    legacy = _is_legacy(content, encoding)
    lines = partial(_lines, content, encoding)
    hint = _HINT.match(next(lines(), ""))
    separators = hint[1] + _SEPARATORS if hint else _SEPARATORS
    return [CellGrid(_CsvRows(lines, each, has_hint=bool(hint)), None, each, legacy) for each in separators]


def _is_legacy(content: bytes, encoding: str) -> bool:
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        for at in range(0, len(content), _BLOCK_BYTES):
            decoder.decode(content[at : at + _BLOCK_BYTES], final=at + _BLOCK_BYTES >= len(content))
    except UnicodeError as error:
        if not encoding.startswith("utf-8"):
            raise SheetError(f"The file is not valid {encoding.upper()}. Save it as CSV UTF-8.") from error
        return True
    return False


def _lines(content: bytes, encoding: str) -> Iterator[str]:
    """Yield the lines, without byte-order marks and the padding that old programs leave at the end."""
    stream = io.TextIOWrapper(io.BytesIO(content), encoding, errors="surrogateescape", newline="")
    held = stream.readline().lstrip("\ufeff")
    for line in stream:
        if line == "\r\n" and held.endswith("\r"):  # A line end that was converted twice.
            held = held[:-1] + line
            continue
        yield held.rstrip("\r\n") + "\n"
        held = line
    yield held.rstrip("\x00\x1a").rstrip("\r\n") + "\n"


class _CsvRows:
    def __init__(self, lines: Callable[[], Iterator[str]], separator: str, *, has_hint: bool) -> None:
        self._lines = lines
        self._separator = separator
        self._has_hint = has_hint

    def __iter__(self) -> Iterator[NumberedCells]:
        lines = chain(["\n"], islice(self._lines(), 1, None)) if self._has_hint else self._lines()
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
