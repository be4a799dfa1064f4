"""Recognises the columns of a balise list by the words in their headings, since clause 4.1.9 fixes none."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import zip_longest
from typing import NamedTuple

from rinf_spreadsheets import Cell, Columns

_NAMES = {
    "NID_BG": [],
    "NID_C": [],
    "N_PIG": ["position in group", "pořadí ve skupině", "pořadí balízy", "poradi balizy"],
    "station": ["název stanice"],
    "section": ["mezistaniční úsek"],
    "track": ["číslo koleje"],
    "km": ["km poloha", "kilometre"],
    "at_m": ["metres from track start", "metry od začátku koleje", "metry od zacatku koleje"],
    "fastening": ["způsob upevnění"],
    "near": [],
    "signal": ["návěstidlo"],
    "switch": ["výhybka"],
    "balises": ["number of balises", "no. of balises", "number of balises in group"],
    "duplicated": ["duplikace"],
    "ice_protection": ["ochrana před ledem"],
}

# What each word stands for, in English and in Czech without accents.
_KEYWORDS = {
    "nid": r"nid",
    "group": r"bg|groups?|balizov\w+|skupin\w+",
    "station": r"stations?|stanic[ei]|zst|dopravn[aye]",
    "section": r"sections?|inter|interstation|mezistanicni\w*|usek\w*|tu",
    "location": r"location|place|misto|umisteni|lokalita",
    "track": r"tracks?|kolej[ei]?|kol",
    "km": r"km|kilomet\w+|chainage|staniceni",
    "position": r"position|pos|poloh[auy]",
    "fastening": r"fasten\w+|fixing|fixation|mount\w*|attachment|upevneni|uchyceni|pripevneni|montaze?",
    "kind": r"type|kind|typ|druh",
    "signal": r"signals?|navestidl\w+|nav|navest",
    "switch": r"switch|switches|points?|turnouts?|vyhyb\w+|vyh",
    "count": r"count|quantity|pocet",
    "duplicated": r"duplicat\w+|duplik\w+",
    "ice": r"ice|ledem|ledu",
    "guard": r"protection|guard|ochrana|kryt",
    "designation": r"designation|label|oznaceni|ozn",
    "filler": r"balises?|baliz[ay]?|id|identi\w+|no|nr|number|c|cis|cislo|name|nazev|method|zpusob|main|hl|hlavni\w*"
    r"|line|open|running|tratov\w+|stanicni|dopravni|zeleznicni|near|nearby|nearest|adjacent|related|associated"
    r"|prislusn\w+|of|the|or|and|at|in|per|between|resp|prip|pripadne|popr|nebo|ci|a|u|v|ve|pred|proti",
}
_WORD = re.compile("|".join(f"(?P<{keyword}>{words})" for keyword, words in _KEYWORDS.items()))
_UNKNOWN = "unknown"
_BRACKETED = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")


class _Meaning(NamedTuple):
    column: str
    vague: bool = False
    """The heading is ignored if another names the column more clearly."""


_MEANINGS = {
    frozenset(keywords.split()): meaning
    for meaning, choices in {
        _Meaning("NID_BG"): ["nid group"],
        _Meaning("NID_BG", vague=True): ["group", "nid"],
        _Meaning("station"): ["station", "station section", "location station", "location station section"],
        _Meaning("station", vague=True): ["location"],
        _Meaning("section"): ["section", "track section"],
        _Meaning("track"): ["track"],
        _Meaning("km"): ["km", "km position", "km location"],
        _Meaning("km", vague=True): ["position"],
        _Meaning("fastening"): ["fastening", "fastening kind"],
        _Meaning("near"): ["signal switch"],
        _Meaning("near", vague=True): ["designation"],
        _Meaning("signal"): ["signal"],
        _Meaning("switch"): ["switch"],
        _Meaning("balises"): ["count"],
        _Meaning("duplicated"): ["duplicated"],
        _Meaning("ice_protection"): ["ice guard"],
    }.items()
    for keywords in choices
}


def strip_accents(text: str) -> str:
    return "".join(char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char))


class _BaliseColumns(Columns):
    """Ignores unknown columns, since the clause only says which a list holds "at least"."""

    def named(self, heading: Cell) -> str | None:
        meaning = self._meaning(heading)
        return meaning.column if meaning else None

    def headings(self, cells: list[Cell], above: list[Cell]) -> list[Cell]:
        if not any(str(cell).strip()[:1].isdigit() for cell in cells):
            cells = list(self._merge_header_rows(cells, above))
        meanings = [self._meaning(cell) for cell in cells]
        if not any(meanings):
            return []
        return [
            cell if self._is_relevant(cell, own, meanings) else ""
            for cell, own in zip(cells, meanings, strict=True)
        ]

    def _merge_header_rows(self, cells: list[Cell], above: list[Cell]) -> Iterator[Cell]:
        """Merge a header of two rows, in which a heading may stand in either row or be split over both."""
        for lower, upper in zip_longest(cells, above, fillvalue=""):
            both = f"{upper} {lower}".strip()
            yield next((each for each in (lower, both) if self.named(each)), lower)

    def _is_relevant(self, cell: Cell, own: _Meaning | None, meanings: list[_Meaning | None]) -> bool:
        if own:
            return not own.vague or _Meaning(own.column) not in meanings
        # A misspelt heading is reported only if its column is missing.
        missing = self.closest_column(cell) not in {each.column for each in meanings if each}
        return missing and _UNKNOWN in _keywords_in(str(cell))

    def _meaning(self, heading: Cell) -> _Meaning | None:
        if column := super().named(heading):
            return _Meaning(column)
        text = str(heading)[:200]
        for words in (text, _BRACKETED.sub(" ", text)):
            keywords = _keywords_in(words) - {"filler"}
            for candidate in (keywords, keywords - {"designation"}, keywords - {"designation", "group"}):
                if meaning := _MEANINGS.get(frozenset(candidate)):
                    return meaning
        return None


def _keywords_in(text: str) -> set[str]:
    words = re.findall(r"[^\W_]+", strip_accents(text[:200]).casefold())
    return {str(match.lastgroup) if (match := _WORD.fullmatch(word)) else _UNKNOWN for word in words}


COLUMNS = _BaliseColumns(_NAMES)
