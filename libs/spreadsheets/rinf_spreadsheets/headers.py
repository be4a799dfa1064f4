"""Finds the header among a sheet's first rows, and maps its headings to known columns."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from contextlib import suppress
from difflib import get_close_matches
from itertools import islice
from typing import NamedTuple

from rinf_spreadsheets.cells import Cell, CellGrid, SheetError

_MAX_SEARCHED_ROWS = 50
_MIN_COLUMNS = 2
_MAX_COLUMNS = 500
_BRACKETED = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_NOTES = (
    "note",
    "notes",
    "comment",
    "comments",
    "remark",
    "remarks",
    "reason",
    "description",
    "status",
    "state",
)


def name_key(text: str) -> str:
    """Return the text without letter case, spaces and punctuation, for comparing names."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text).casefold()))


class Columns:
    """The columns that a reader knows, each with its synonyms.

    Any other column is ignored as notes, unless it looks like a misspelling or contains one of the `keywords`.
    """

    def __init__(
        self,
        names: Mapping[str, Iterable[str]],
        *,
        ignored: Iterable[str] = (),
        keywords: Iterable[str] = (),
        fewest: int = _MIN_COLUMNS,
    ) -> None:
        self.fewest = fewest
        """How many of them make a row a header."""
        self.names = tuple(names)
        self._known = {name_key(each): name for name, others in names.items() for each in (name, *others)}
        self._ignored = {name_key(each) for each in (*_NOTES, *ignored)}
        self._keywords = set(keywords)

    def named(self, heading: Cell) -> str | None:
        text = str(heading)[:100]
        return self._known.get(name_key(text)) or self._known.get(name_key(_BRACKETED.sub("", text)))

    def headings(self, cells: list[Cell], above: list[Cell]) -> list[Cell]:
        """Return the headings of a row taken as the header. A subclass may also use the row above."""
        return cells

    def closest_column(self, heading: Cell) -> str | None:
        """Return the column that a heading may be a misspelling of."""
        near = get_close_matches(name_key(str(heading)[:100]), self._known, n=1, cutoff=0.8)
        return self._known[near[0]] if near else None

    def is_for_notes(self, heading: Cell) -> bool:
        return name_key(str(heading)[:100]) in self._ignored

    def warning_for(self, heading: Cell) -> str | None:
        """Return a hint for an unknown heading that cannot safely be ignored, or None if it can."""
        text = str(heading)[:100]
        words = re.findall(r"[^\W_]+", text.casefold())
        if self.is_for_notes(text) or not self._ignored.isdisjoint(words[-1:]):
            return None
        if near := self.closest_column(text):
            return f"Did you mean {near!r}?"
        return f"The columns are: {', '.join(self.names)}." if self._keywords.intersection(words) else None


class HeaderRow(NamedTuple):
    grid: CellGrid
    line: int
    headings: list[Cell]
    known: int


def find_header(grids: Iterable[CellGrid], columns: Columns) -> HeaderRow | None:
    """Return the row that names the most columns, in any of the ways to split one sheet."""
    best = None
    for grid in grids:
        with suppress(SheetError):  # A wrong separator makes quotes look misplaced.
            above: list[Cell] = []
            for line, cells in islice(grid.rows, _MAX_SEARCHED_ROWS):
                headings = columns.headings(cells[:_MAX_COLUMNS], above)
                above = cells[:_MAX_COLUMNS]
                known = len({columns.named(cell) for cell in headings} - {None})
                if known >= columns.fewest and (best is None or known > best.known):
                    best = HeaderRow(grid, line, headings + cells[_MAX_COLUMNS:], known)
    return best


def column_indexes(header: HeaderRow, columns: Columns, *, strict: bool = True) -> dict[str, int]:
    """With `strict`, refuse an unknown heading that may be meant as a known one."""

    def error(message: str) -> SheetError:
        return SheetError(message, line=header.line, sheet=header.grid.sheet)

    found: dict[str, int] = {}
    for position, heading in enumerate(header.headings[:_MAX_COLUMNS]):
        name = columns.named(heading)
        if name in found:
            first = header.headings[found[name]]
            raise error(f"The columns {first!r} and {heading!r} both mean {name}. Remove or rename one.")
        if name:
            found[name] = position
        elif strict and heading and (hint := columns.warning_for(heading)):
            raise error(
                f"The column {str(heading)[:100]!r} is unknown. {hint} If it holds notes, call it 'notes'."
            )
    return found
