"""Takes an update out of its zip or gzip. A workbook is a zip too, and stays whole."""

import re
from collections.abc import Iterable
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
        return join_blocks(unpack_blocks(file, is_wanted=is_update, keep_workbook=True))
    except OfficeDocumentError as document:
        raise UnreadableError(f"The file is {document}. {ACCEPTED}") from document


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


def is_update(head: bytes) -> bool:
    from rinf_spreadsheets import has_header
    from rinf_validation.formats.updates.sheet_columns import COLUMNS

    start = preview(head)
    if start.startswith(("{", "<")):
        return bool(_UPDATE_MARKER.search(start))
    return head.startswith(_WORKBOOK_STARTS) or has_header(head, COLUMNS)
