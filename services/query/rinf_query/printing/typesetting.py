"""Turns a document into a PDF, with the fonts inside the typst package and nothing from this computer."""

import json
import re
from functools import cache
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

import msgspec

from rinf_query.printing.document import Document

if TYPE_CHECKING:
    import typst

LONGEST_TEXT = 4000
_UNPRINTABLE = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\u202a-\u202e\u2066-\u2069]")
_UNBROKEN = re.compile(r"[^\s/-]{24,}")


def typeset(document: Document) -> bytes:
    """Slow: call it in a worker process."""
    import typst  # Large, and the service's own process never needs it.

    data = json.dumps(_printable(msgspec.to_builtins(document)), ensure_ascii=False)
    template = (files("rinf_query.printing") / "document.typ").read_bytes()
    with TemporaryDirectory() as folder:
        source = Path(folder) / "document.typ"  # Alone in its folder, beyond which typst reads nothing.
        source.write_bytes(template)
        # Tags make a document that is mostly tables slower and larger.
        return typst.compile(source, font_paths=_fonts(), sys_inputs={"document": data}, pdf_tags=False)


@cache
def _fonts() -> "typst.Fonts":
    import typst

    return typst.Fonts(include_system_fonts=False)


def _printable(value: object) -> object:
    if isinstance(value, str):
        text = value if len(value) <= LONGEST_TEXT else f"{value[:LONGEST_TEXT]}… (shortened)"
        return _UNBROKEN.sub(_breakable, _UNPRINTABLE.sub(" ", text))
    if isinstance(value, dict):
        return {name: _printable(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return [_printable(each) for each in value]
    return value


def _breakable(word: re.Match[str]) -> str:
    """Without a place to break, a long word runs over the next column."""
    return "\u200b".join(word[0][start : start + 8] for start in range(0, len(word[0]), 8))
