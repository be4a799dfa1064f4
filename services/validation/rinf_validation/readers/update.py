"""Tells a partial update's form from its bytes, and reads it."""

from typing import IO

from rinf_contracts import limits
from rinf_validation.readers.containers import HEAD_SIZE, unpacked_blocks
from rinf_validation.readers.source import OverLimit, Unreadable
from rinf_validation.readers.text import decoded, preview
from rinf_validation.readers.update_json import read_json_update
from rinf_validation.readers.update_source import ReadUpdate


def read_update(file: IO[bytes]) -> ReadUpdate:
    """Raises `Unreadable`."""
    content = b""
    for block in unpacked_blocks(file, is_wanted=lambda head: True):
        content += block
        if len(content) > limits.UPDATE_BYTES:
            raise OverLimit("The update is too large. Send the whole dataset.")
    if preview(content[:HEAD_SIZE]).startswith(("{", "[")):
        return read_json_update(decoded([content]))
    raise Unreadable("The file is not JSON.")
