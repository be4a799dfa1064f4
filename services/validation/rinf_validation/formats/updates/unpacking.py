"""Takes an update out of its zip or gzip. A workbook is a zip too, and stays whole."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterable
from contextlib import suppress
from typing import IO

from rinf_contracts import limits
from rinf_validation.formats.containers import OfficeDocumentError, unpack_blocks
from rinf_validation.formats.source import OverLimitError, UnreadableError
from rinf_validation.formats.text import preview

ACCEPTED = "An update is sent as JSON, RINF XML, RDF, CSV or a workbook, either plain, zipped or gzipped."
_UPDATE_MARKER = re.compile(
    r'"(?:changes|revert)"\s*:|<(?:[\w.-]+:)?(?:RINFData|OperationalPoint|SectionOfLine)[\s>/]'
)
_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def unpack_update(file: IO[bytes]) -> bytes:
    try:
        return join_blocks(unpack_blocks(file, is_wanted=is_update))
    except OfficeDocumentError as document:
        if "spreadsheet" not in str(document):
            raise UnreadableError(f"The file is {document}. {ACCEPTED}") from document
    file.seek(0)
    return _extract_workbook(_read_all(file))


def join_blocks(blocks: Iterable[bytes], *, offset: int = 0) -> bytes:
    content = bytearray()
    for block in blocks:
        content += block
        if offset + len(content) > limits.UPDATE_BYTES:
            raise OverLimitError(
                f"The update is larger than the limit of {limits.in_words(limits.UPDATE_BYTES)} when unpacked. "
                "Split it, or submit the whole dataset."
            )
    return bytes(content)


def _read_all(stream: io.BufferedIOBase | IO[bytes]) -> bytes:
    return join_blocks([stream.read(limits.UPDATE_BYTES + 1)])


def is_update(head: bytes) -> bool:
    from rinf_spreadsheets import has_header
    from rinf_validation.formats.updates.sheet_columns import COLUMNS

    start = preview(head)
    if start.startswith(("{", "<")):
        return bool(_UPDATE_MARKER.search(start))
    return head.startswith(_WORKBOOK_STARTS) or has_header(head, COLUMNS)


def _extract_workbook(content: bytes) -> bytes:
    from rinf_spreadsheets import is_workbook

    if is_workbook(content):
        return content
    with suppress(OSError, EOFError, RuntimeError, ValueError, zipfile.BadZipFile, zlib.error):
        if not content.startswith(b"PK"):
            inner = _read_all(gzip.GzipFile(fileobj=io.BytesIO(content)))
        else:
            archive = zipfile.ZipFile(io.BytesIO(content))
            members = [each for each in archive.infolist() if archive.open(each).read(4) in _WORKBOOK_STARTS]
            inner = _read_all(archive.open(members[0])) if len(members) == 1 else b""
        if is_workbook(inner):
            return inner
    raise UnreadableError("The workbook cannot be taken out of its packing. Send it as it is.")
