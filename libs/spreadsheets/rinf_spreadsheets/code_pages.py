"""Reads text in a legacy code page, but only where every plausible page agrees."""

import re
import unicodedata
from collections.abc import Iterable
from itertools import pairwise

_CODE_PAGES = ("utf-8", "cp1250", "cp1251", "cp1252", "cp1253", "cp1257", "iso8859-2")
_OLDER_CODE_PAGES = ("cp850", "cp852", "mac-roman")
_OLDER_LETTERS = re.compile(rb"[\x80-\xa5]")
"""The bytes that DOS and Macintosh code pages use for their common letters."""
_SIGNS = "\N{NO-BREAK SPACE}°§–—‘’“”„"
_WORD = re.compile(r"[^\x00-@\[-`{-\x7f\xa0]+")
_ACCENTS = re.compile("[\u0300-\u036f]")
_SCRIPTS = ("LATIN", "GREEK", "CYRILLIC")


def plausible_decodings(raw: bytes) -> list[str]:
    pages = _CODE_PAGES + _OLDER_CODE_PAGES if _OLDER_LETTERS.search(raw) else _CODE_PAGES
    readings = dict.fromkeys(raw.decode(page, errors="replace") for page in pages)
    return [text for text in readings if _is_plausible(text)]


def decode_by_names(raw: bytes, names: Iterable[str]) -> str | None:
    """Return the reading of a whole file whose accented words most often occur in the names, with accents or not.

    Without any such word, return the only plausible reading in a code page of Windows, if there is just one.
    """
    known = set(_WORD.findall(_without_accents(" ".join(names))))
    scores = {}
    for text in dict.fromkeys(raw.decode(page, errors="replace") for page in _CODE_PAGES[1:]):
        words = {word for word in _WORD.findall(text) if not word.isascii()}
        is_plausible = "\ufffd" not in text and all(map(_is_plausible, words))
        scores[text] = sum(_without_accents(word) in known for word in words), is_plausible
    best, *others = sorted(scores, key=scores.__getitem__, reverse=True)
    return best if any(scores[best]) and all(scores[each] < scores[best] for each in others) else None


def _without_accents(text: str) -> str:
    return _ACCENTS.sub("", unicodedata.normalize("NFD", text.casefold()))


def _is_plausible(text: str) -> bool:
    if not all(letter.isascii() or letter in _SIGNS or _script(letter) for letter in text):
        return False
    return not any(
        _script(first) != _script(second) or (first.islower() and second.isupper())
        for first, second in pairwise(text)
        if first.isalpha() and second.isalpha() and not (first + second).isascii()
    )


def _script(letter: str) -> str | None:
    script = unicodedata.name(letter, "").partition(" ")[0]
    return script if script in _SCRIPTS else None
