"""The form in which names are compared: without accents, letter case or extra spaces."""

import re
import unicodedata

# Letters that Unicode does not decompose, but that people type without their stroke or ligature.
_PLAIN = str.maketrans({"ł": "l", "ø": "o", "đ": "d", "ð": "d", "æ": "ae", "œ": "oe", "þ": "th", "ı": "i"})
_WORD = re.compile(r"[^\W_]+")


def fold(text: str) -> str:
    if text.isascii():
        return " ".join(text.lower().split())
    decomposed = unicodedata.normalize("NFKD", text.casefold().translate(_PLAIN))
    return " ".join("".join(letter for letter in decomposed if not unicodedata.combining(letter)).split())


def plain_words(text: str) -> str:
    """Fold the text and replace punctuation with spaces, since nobody types it as the file has it."""
    return " ".join(_WORD.findall(fold(text)))
