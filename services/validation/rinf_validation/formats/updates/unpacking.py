"""Takes an update out of its zip or gzip. A workbook is a zip too, and stays whole."""

import io
import re
from collections.abc import Iterable
from typing import IO

from rinf_contracts import limits
from rinf_validation.formats.containers import HEAD_SIZE, OfficeDocumentError, unpack_blocks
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
    content, limit = io.BytesIO(), limits.UPDATE_BYTES
    for block in blocks:
        content.write(block)
        if offset + content.tell() > limit and _is_sheet(bytes(content.getbuffer()[:HEAD_SIZE])):
            limit = limits.SHEET_BYTES
        if offset + content.tell() > limit:
            raise OverLimitError(
                f"The update is larger than the limit of {limits.in_words(limit)} when unpacked. "
                "Split it, or submit the whole dataset."
            )
    return content.getvalue()


def is_update(head: bytes) -> bool:
    start = preview(head)
    return bool(_UPDATE_MARKER.search(start)) if start.startswith(("{", "<")) else _is_sheet(head)


def _is_sheet(head: bytes) -> bool:
    from rinf_spreadsheets import has_header
    from rinf_validation.formats.updates.portal.columns import PortalColumns
    from rinf_validation.formats.updates.sheet_columns import COLUMNS

    if preview(head).startswith(("{", "<")):
        return False
    return head.startswith(_WORKBOOK_STARTS) or has_header(head, COLUMNS) or has_header(head, PortalColumns())
