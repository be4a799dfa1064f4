"""Finds the header among a sheet's first rows, and tells which column is which."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from contextlib import suppress
from difflib import get_close_matches
from itertools import islice
from typing import NamedTuple

from rinf_spreadsheets.cells import Cell, Grid, SheetFault

_SEARCHED_ROWS = 50
_FEWEST_COLUMNS = 2
_MOST_COLUMNS = 500
_ASIDE = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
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


def squeezed(text: str) -> str:
    """Without letter case, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text).casefold()))


class Columns:
    """The columns that a reader knows, each with its other names.

    Any other column is taken for notes, unless it looks like a misspelling, or holds a `telling` word.
    """

    def __init__(
        self, names: Mapping[str, Iterable[str]], *, ignored: Iterable[str] = (), telling: Iterable[str] = ()
    ) -> None:
        self.names = tuple(names)
        self._known = {squeezed(each): name for name, others in names.items() for each in (name, *others)}
        self._ignored = {squeezed(each) for each in (*_NOTES, *ignored)}
        self._telling = set(telling)

    def named(self, heading: Cell) -> str | None:
        text = str(heading)[:100]
        return self._known.get(squeezed(text)) or self._known.get(squeezed(_ASIDE.sub("", text)))

    def headings(self, cells: list[Cell], above: list[Cell]) -> list[Cell]:
        """What a row says if it is taken for the header. A reader may also draw on the row above."""
        return cells

    def resembled(self, heading: Cell) -> str | None:
        """The column that a heading may be a misspelling of."""
        near = get_close_matches(squeezed(str(heading)[:100]), self._known, n=1, cutoff=0.8)
        return self._known[near[0]] if near else None

    def doubt(self, heading: Cell) -> str | None:
        """What to ask about an unknown heading that cannot safely be ignored."""
        text = str(heading)[:100]
        words = re.findall(r"[^\W_]+", text.casefold())
        if squeezed(text) in self._ignored or not self._ignored.isdisjoint(words[-1:]):
            return None
        if near := self.resembled(text):
            return f"Did you mean {near!r}?"
        return f"The columns are: {', '.join(self.names)}." if self._telling.intersection(words) else None


class Header(NamedTuple):
    grid: Grid
    line: int
    headings: list[Cell]
    known: int


def find_header(grids: Iterable[Grid], columns: Columns) -> Header | None:
    """The row that names the most columns, in any of the ways to split one sheet."""
    best = None
    for grid in grids:
        with suppress(SheetFault):  # A wrong separator makes quotes look misplaced.
            above: list[Cell] = []
            for line, cells in islice(grid.rows, _SEARCHED_ROWS):
                headings = columns.headings(cells[:_MOST_COLUMNS], above)
                above = cells[:_MOST_COLUMNS]
                known = len({columns.named(cell) for cell in headings} - {None})
                if known >= _FEWEST_COLUMNS and (best is None or known > best.known):
                    best = Header(grid, line, headings + cells[_MOST_COLUMNS:], known)
    return best


def positions(header: Header, columns: Columns) -> dict[str, int]:
    def fault(message: str) -> SheetFault:
        return SheetFault(message, line=header.line, sheet=header.grid.sheet)

    found: dict[str, int] = {}
    for position, heading in enumerate(header.headings[:_MOST_COLUMNS]):
        name = columns.named(heading)
        if name in found:
            first = header.headings[found[name]]
            raise fault(f"The columns {first!r} and {heading!r} both mean {name}. Remove or rename one.")
        if name:
            found[name] = position
        elif heading and (doubt := columns.doubt(heading)):
            raise fault(
                f"The column {str(heading)[:100]!r} is unknown. {doubt} If it holds notes, call it 'notes'."
            )
    return found
