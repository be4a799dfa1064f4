"""Reads text in a legacy code page, but only where every plausible page agrees."""

import re
import unicodedata
from itertools import pairwise

_CODE_PAGES = ("utf-8", "cp1250", "cp1251", "cp1252", "cp1253", "cp1257", "iso8859-2")
_OLDER_CODE_PAGES = ("cp850", "cp852", "mac-roman")
_OLDER_LETTERS = re.compile(rb"[\x80-\xa5]")
"""The bytes that DOS and Macintosh code pages use for their common letters."""
_SIGNS = "\N{NO-BREAK SPACE}°§–—‘’“”„"
_SCRIPTS = ("LATIN", "GREEK", "CYRILLIC")


def plausible_decodings(raw: bytes) -> list[str]:
    pages = _CODE_PAGES + _OLDER_CODE_PAGES if _OLDER_LETTERS.search(raw) else _CODE_PAGES
    readings = dict.fromkeys(raw.decode(page, errors="replace") for page in pages)
    return [text for text in readings if _is_plausible(text)]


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
