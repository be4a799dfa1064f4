"""Detects a dataset's format from its bytes, and reads it."""

import re
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import chain
from typing import IO

from rinf_railml.parsing import is_railml
from rinf_validation.formats.containers import HEAD_SIZE, OfficeDocumentError, unpack_blocks, unpack_members
from rinf_validation.formats.datasets.railml import read_railml
from rinf_validation.formats.datasets.rinf_json import read_json
from rinf_validation.formats.datasets.rinf_rdf import read_rdf
from rinf_validation.formats.datasets.rinf_xml import read_xml
from rinf_validation.formats.rdf_syntax import detect_syntax
from rinf_validation.formats.source import LocatedElement, UnreadableError
from rinf_validation.formats.text import decode_blocks, preview

_ACCEPTED = "A dataset is sent as RINF XML, as one JSON object, as RDF or as railML 3, either plain, zipped or gzipped."
_SIGNATURES = (
    (0, b"%PDF", "a PDF"),
    (0, b"\xd0\xcf\x11\xe0", "a spreadsheet or other Office document"),
    (0, b"{\\rtf", "a Rich Text document"),
    (0, b"7z\xbc\xaf", "a 7-Zip archive"),
    (0, b"Rar!", "a RAR archive"),
    (0, b"BZh", "a bzip2 archive"),
    (0, b"\xfd7zXZ", "an xz archive"),
    (257, b"ustar", "a tar archive"),
    (0, b"\x89PNG", "a picture"),
    (0, b"\xff\xd8\xff", "a picture"),
)
_DATASET_KEY = re.compile(r'"(?:operational_points|sections|subsets|changes)"\s*:\s*\[')
_RINF_ROOT = re.compile(r"<(?:[\w.-]+:)?RINFData[\s>/]")


def read_dataset(file: IO[bytes]) -> Iterator[LocatedElement]:
    """Yield the elements of a submitted file. Raises `UnreadableError`."""
    pieces = unpack_members(file, is_piece=_is_rdf, is_whole=_is_dataset)
    blocks = unpack_blocks(file, is_wanted=_is_dataset)
    try:
        if piece := next(pieces, None):
            yield from read_rdf(chain([piece], pieces))
            return
        first = next(blocks, b"")
    except OfficeDocumentError as document:
        raise UnreadableError(f"The file is {document}. {_ACCEPTED}") from document
    start = preview(first[:HEAD_SIZE])
    if _is_rdf(first[:HEAD_SIZE]):
        yield from read_rdf([(None, _prefetch(first, blocks))])
        return
    if not start.startswith(("<", "{")) or start.startswith("{\\rtf"):
        raise UnreadableError(f"The file is {_describe_format(first, start)}. {_ACCEPTED}")
    read = read_railml if is_railml(start) else read_xml if start.startswith("<") else read_json
    yield from read(decode_blocks(_prefetch(first, blocks)))


def _prefetch(block: bytes, following: Iterator[bytes]) -> Iterator[bytes]:
    """Unpack the next block in a thread while this one is parsed. Decompression releases the GIL."""
    with ThreadPoolExecutor(1) as thread:
        while block:
            coming = thread.submit(next, following, b"")
            yield block
            block = coming.result()


def _is_rdf(head: bytes) -> bool:
    return not _is_dataset(head) and detect_syntax(preview(head)) is not None


def _is_dataset(head: bytes) -> bool:
    start = preview(head)
    if start.startswith("{"):
        return bool(_DATASET_KEY.search(start))
    return start.startswith("<") and (bool(_RINF_ROOT.search(start)) or is_railml(start))


def _describe_format(head: bytes, start: str) -> str:
    for offset, signature, name in _SIGNATURES:
        if head.startswith(signature, offset):
            return name
    if not start:
        return "empty"
    if start.startswith("--") and "content-disposition" in start[:300].lower():
        return "a form upload; send the file itself as the request's body (curl --data-binary @FILE)"
    return f"in no known format: it starts with {start[:30]!r}"
