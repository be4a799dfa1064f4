"""Detects a partial update's format from its bytes, and reads it."""

import re
from dataclasses import replace
from typing import IO

from rinf_validation.formats.containers import HEAD_SIZE
from rinf_validation.formats.source import UnreadableError
from rinf_validation.formats.text import decode_blocks, preview
from rinf_validation.formats.updates.json_update import read_json_update
from rinf_validation.formats.updates.rdf_update import is_rdf, read_rdf_archive, read_rdf_update
from rinf_validation.formats.updates.source import ParsedUpdate
from rinf_validation.formats.updates.unpacking import ACCEPTED, unpack_update

_JSON = re.compile(r'\{(?!\\rtf)|\[\s*[\[\]{"]')
_NO_TEXT = re.compile(r"\A(?:%PDF|\{\\rtf)|[\x01-\x08]")


def read_update(file: IO[bytes]) -> ParsedUpdate:
    """Read an update, or raise `UnreadableError`. XML and sheet readers load late, to keep small JSON fast."""
    if update := read_rdf_archive(file):
        return replace(update, format="rdf")
    content = unpack_update(file)
    start = preview(content[:HEAD_SIZE])
    if is_rdf(start):
        return replace(read_rdf_update(content), format="rdf")
    if _JSON.match(start):
        return replace(read_json_update(decode_blocks([content])), format="json")
    if start.startswith("<"):
        from rinf_validation.formats.updates.xml_update import read_xml_update

        return read_xml_update("".join(decode_blocks([content])))

    from rinf_spreadsheets import is_workbook
    from rinf_validation.formats.updates.sheet_update import read_sheet_update

    if not is_workbook(content):
        _require_text(start)
    return replace(read_sheet_update(content), format="other", is_sheet=True)


def _require_text(start: str) -> None:
    if not start:
        raise UnreadableError(f"The file is empty. {ACCEPTED}")
    if start.startswith("--") and "content-disposition" in start[:300].lower():
        raise UnreadableError(
            "This is a form upload. Send the file itself as the body (curl --data-binary @FILE)."
        )
    if _NO_TEXT.search(start[:200]) or start.startswith(("//", "/*", "```")):
        raise UnreadableError(f"The file is in no known format: it starts with {start[:30]!r}. {ACCEPTED}")
