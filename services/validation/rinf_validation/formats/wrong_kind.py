"""Says what a file is that was sent as something else. It is asked only once the file has failed."""

import re
from contextlib import closing, suppress
from typing import IO

from rinf_contracts import limits
from rinf_spreadsheets import SheetError, is_workbook
from rinf_spreadsheets.file_kinds import DATASET, UPDATE, XML_DATASET, FileKind, kind_of, kind_of_sheets
from rinf_spreadsheets.workbooks import read_workbook
from rinf_validation.formats.containers import HEAD_SIZE, unpack_blocks
from rinf_validation.formats.rdf_syntax import detect_syntax
from rinf_validation.formats.source import OverLimitError, UnreadableError
from rinf_validation.formats.text import preview
from rinf_validation.formats.updates.rdf_patch import is_patch
from rinf_validation.formats.updates.sparql_update import is_sparql

_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MAX_WORKBOOK_BYTES = 4 * 1024 * 1024
"""Reading a workbook only to name it is worth a moment, and no more."""
_ANY_WORKBOOK = FileKind("update", "a spreadsheet", f"A sheet of values is a partial update. {UPDATE.advice}")
_XML_ACTION = re.compile(
    r"<(?:[\w.-]+:)?(?:OperationalPoint|SectionOfLine)\s[^<>]*\bAction\s*=", re.IGNORECASE
)
_XML_ELEMENT = re.compile(r"<(?:[\w.-]+:)?(?:OperationalPoint|SectionOfLine)[\s>]")
_XML_OF_WHOLE = re.compile(r"<(?:[\w.-]+:)?(?:MemberStateCode|OPType|SOLNature)[\s>/]")


def error_as_dataset(file: IO[bytes], error: UnreadableError) -> UnreadableError:
    """Return the error to report for a file that could not be read as a dataset."""
    head = _head(file)
    start = preview(head)
    kind = UPDATE if is_sparql(start) or is_patch(start) else _kind(file, head)
    if kind is None and head.startswith(b"PK") and b"opendocument.text" not in head[:200]:
        kind = _ANY_WORKBOOK  # No other archive is left packed.
    if kind is None or kind.name == DATASET.name:
        return error
    return UnreadableError(kind.in_place_of("a full dataset"), line=error.line, kind=kind.name)


def error_as_update(file: IO[bytes], error: UnreadableError) -> UnreadableError:
    """Return the error to report for a file that could not be read as an update."""
    head = _head(file)
    start = preview(head)
    # XML and RDF are the formats of updates too, so there only the size shows a whole dataset.
    is_rdf = detect_syntax(start) is not None and not (is_sparql(start) or is_patch(start))
    kind = None if is_rdf else _kind(file, head)
    if is_rdf or kind is XML_DATASET:
        if isinstance(error, OverLimitError):
            message = (
                f"The file looks like {DATASET.words}. {DATASET.advice} As an update it is too large: {error}"
            )
            return OverLimitError(message, line=error.line, kind=DATASET.name)
        return error
    if kind is None or kind.name == UPDATE.name:
        return error
    return UnreadableError(kind.in_place_of("a partial update"), line=error.line, kind=kind.name)


def is_xml_fragment(file: IO[bytes]) -> bool:
    """Return whether RINF XML has an update's `Action`, or lacks what every whole dataset and element has."""
    start = preview(_head(file))
    if not start.startswith("<") or not _XML_ELEMENT.search(start):
        return False
    return bool(_XML_ACTION.search(start)) or not _XML_OF_WHOLE.search(start)


def _head(file: IO[bytes]) -> bytes:
    blocks = unpack_blocks(file, is_wanted=lambda head: kind_of(head) is not None, keep_workbook=True)
    with suppress(UnreadableError), closing(blocks):
        return next(blocks, b"")[:HEAD_SIZE]
    return b""


def _kind(file: IO[bytes], head: bytes) -> FileKind | None:
    if not head.startswith(_WORKBOOK_STARTS):
        return kind_of(head)
    file.seek(0)
    content = file.read(_MAX_WORKBOOK_BYTES + 1)
    with suppress(SheetError):
        if len(content) <= _MAX_WORKBOOK_BYTES and is_workbook(content):
            return kind_of_sheets(read_workbook(content, max_bytes=limits.UPDATE_BYTES))
    return None
