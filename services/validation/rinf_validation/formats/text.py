"""Decodes a file's bytes as text, in the encoding that the file indicates."""

import codecs
import re
from collections.abc import Iterable, Iterator
from itertools import chain

from rinf_spreadsheets.text_encoding import UnknownEncodingError, detect_encoding
from rinf_validation.formats.source import UnreadableError

_XML_DECLARATION = re.compile(r"\s*<\?xml\s[^>]*\?>")
_END_PADDING = "\x00\x1a \t\r\n"


def preview(head: bytes) -> str:
    """Return the start of a file as text, good enough to detect its format."""
    try:
        encoding = detect_encoding(head)
    except UnknownEncodingError:
        encoding = "latin-1"
    return head.decode(encoding, errors="replace").lstrip("\ufeff \t\r\n")


def decode_blocks(blocks: Iterable[bytes]) -> Iterator[str]:
    """Yield the blocks as text, without a byte-order mark or the padding that old programs leave at the end."""
    blocks = iter(blocks)
    head = next(blocks, b"")
    try:
        encoding = detect_encoding(head)
    except UnknownEncodingError as error:
        raise UnreadableError(str(error), line=1) from error
    decoder = codecs.getincrementaldecoder(encoding)()
    line = 1
    held: str | None = None
    for block in chain([head], blocks, [None]):
        try:
            text = decoder.decode(block or b"", final=block is None)
        except UnicodeDecodeError as error:
            raise _wrong_encoding(error, encoding, line) from error
        except UnicodeError as error:
            raise UnreadableError(
                f"The file is not valid {encoding}. Save it as UTF-8.", line=line
            ) from error
        line += text.count("\n")
        if held is None:
            held = text.lstrip("\ufeff")
        elif text:
            yield held
            held = text
    yield (held or "").rstrip(_END_PADDING)


def blank_xml_declaration(texts: Iterable[str]) -> Iterator[str]:
    """Replace the XML declaration by spaces: the text is decoded already, and blank lines before it are harmless."""
    for number, text in enumerate(texts):
        if number == 0 and (declaration := _XML_DECLARATION.match(text)):
            text = re.sub(r"[^\r\n]", " ", declaration[0]) + text[declaration.end() :]
        yield text


def _wrong_encoding(error: UnicodeDecodeError, encoding: str, line: int) -> UnreadableError:
    line += error.object.count(b"\n", 0, error.start)
    nearby = error.object[max(0, error.start - 20) : error.end + 20].decode(encoding, errors="replace")
    return UnreadableError(
        f"The byte 0x{error.object[error.start]:02X} near {' '.join(nearby.split())!r} is not valid in the "
        f"encoding {encoding.upper()}. The file may be in a legacy code page, which cannot be told for "
        'certain. Save it as UTF-8, or, in XML, declare the encoding: <?xml version="1.0" '
        'encoding="windows-1250"?>.',
        line=line,
    )
