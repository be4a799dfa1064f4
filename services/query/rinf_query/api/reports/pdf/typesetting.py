"""Turns a document into a PDF, with the fonts inside the typst package and nothing from this computer."""

import json
import re
from functools import cache
from importlib.resources import files
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

import msgspec
from msgspec.structs import replace

from rinf_query.api.reports.pdf.document import PdfDocument
from rinf_query.api.reports.pdf.splitting import in_parts

if TYPE_CHECKING:
    import typst

MAX_TEXT_LENGTH = 4000
_TYPST_CACHE_RUNS = 11
"""typst caches a layout for this many runs, and only further runs free that memory."""
_UNPRINTABLE = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\u202a-\u202e\u2066-\u2069]")
_LONG_WORD = re.compile(r"[^\s/-]{24,}")


def typeset(document: PdfDocument) -> bytes:
    """Render a document as PDF. This is slow, so call it in a worker process."""
    first, *later = (replace(document, blocks=blocks) for blocks in in_parts(document.blocks))
    return _merge_parts(first, later) if later else _compile(first, stage="whole")


def _merge_parts(first: PdfDocument, later: list[PdfDocument]) -> bytes:
    """Render the parts and join them. The pages are numbered last, when their total is known."""
    from pypdf import PdfReader, PdfWriter

    book = PdfWriter(clone_from=BytesIO(_compile(first, stage="first")))
    for part in later:
        book.append(BytesIO(_compile(part, stage="later")))
    numbers = _compile(replace(first, blocks=[]), stage="numbers", pages=str(len(book.pages)))
    for page, number in zip(book.pages, PdfReader(BytesIO(numbers)).pages, strict=True):
        page.merge_page(number)
        page.compress_content_streams()
    book.compress_identical_objects()
    pdf = BytesIO()
    book.write(pdf)
    return pdf.getvalue()


def _compile(document: PdfDocument, **inputs: str) -> bytes:
    import typst  # Large, and the service's own process never needs it.

    data = json.dumps(_printable(msgspec.to_builtins(document)), ensure_ascii=False)
    template = (files(__package__) / "document.typ").read_bytes()
    with TemporaryDirectory() as folder:
        source = Path(folder) / "document.typ"  # Alone in its folder, beyond which typst reads nothing.
        source.write_bytes(template)
        # Tags make a document that is mostly tables slower and larger.
        pdf = typst.compile(
            source, font_paths=_fonts(), sys_inputs={"document": data, **inputs}, pdf_tags=False
        )
        source.write_bytes(b"")
        for _ in range(_TYPST_CACHE_RUNS):
            typst.compile(source, font_paths=_fonts(), format="svg")
    return pdf


@cache
def _fonts() -> "typst.Fonts":
    import typst

    return typst.Fonts(include_system_fonts=False)


def _printable(value: object) -> object:
    if isinstance(value, str):
        text = value if len(value) <= MAX_TEXT_LENGTH else f"{value[:MAX_TEXT_LENGTH]}… (shortened)"
        return _LONG_WORD.sub(_insert_breaks, _UNPRINTABLE.sub(" ", text))
    if isinstance(value, dict):
        return {name: _printable(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return [_printable(each) for each in value]
    return value


def _insert_breaks(word: re.Match[str]) -> str:
    """Insert zero-width spaces into a long word, which would otherwise run over the next column."""
    return "\u200b".join(word[0][start : start + 8] for start in range(0, len(word[0]), 8))
