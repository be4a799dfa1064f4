"""Writes an export to a temporary file while its request has a slot, and sends it afterwards."""

import tempfile
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

import zstandard
from fastapi.responses import StreamingResponse

from rinf_chassis.admission import Slot, checkpoint
from rinf_chassis.admission.file_response import TemporaryFileResponse
from rinf_chassis.http.downloads import download_headers


async def export_file(
    slot: Slot, write: Callable[[], Iterable[bytes]], file_name: str, media_type: str
) -> StreamingResponse:
    """Return the download of what `write` yields. It must be picklable: a large export runs in a process."""
    with tempfile.TemporaryDirectory(prefix="rinf-export-", ignore_cleanup_errors=True) as folder:
        path = Path(folder) / "export.zst"
        size = await slot.run(partial(_write, write, path))
        return TemporaryFileResponse(
            zstandard.open(path, "rb"), size, download_headers(file_name), media_type
        )


def _write(write: Callable[[], Iterable[bytes]], path: Path) -> int:
    """Write the file and return the size of its content. Compressed, it takes about a twentieth of the disk."""
    size = 0
    with zstandard.open(path, "wb", zstandard.ZstdCompressor(level=1)) as file:
        for block in write():
            checkpoint()
            file.write(block)
            size += len(block)
    return size
