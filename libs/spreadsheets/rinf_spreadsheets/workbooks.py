"""Reads XLSX, XLS and ODS within limits."""

import io
import pickle
import signal
import subprocess
import sys
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

from rinf_contracts import limits
from rinf_spreadsheets.cells import CellGrid, NumberedCells, SheetError, SheetTooLargeError
from rinf_spreadsheets.serials import workbook_epoch

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_MARKERS = {"xl/workbook.xml", "xl/workbook.bin", "META-INF/manifest.xml"}
_MIB = 1024 * 1024
# The limits of the parser grow with the unpacked size, so that a small file gets no more than a small file needs.
_SECONDS, _BYTES_PER_SECOND = 60, 2 * _MIB
_MEMORY, _MEMORY_PER_BYTE, _MAX_MEMORY = 768 * _MIB, 6, 2048 * _MIB
_CELLS, _BYTES_PER_CELL = 5_000_000, 5
_MAX_KILLS = 5


def is_workbook(content: bytes) -> bool:
    return content.startswith(_COMPOUND_FILE) or any(each.filename in _MARKERS for each in _members(content))


def _members(content: bytes) -> list[zipfile.ZipInfo]:
    try:
        return zipfile.ZipFile(io.BytesIO(content)).infolist() if content.startswith(b"PK") else []
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
        return []


def read_workbook(content: bytes, *, max_bytes: int) -> list[CellGrid]:
    """Return the visible sheets of a workbook."""
    size = sum(member.file_size for member in _members(content)) or len(content)
    if size > max_bytes:
        raise SheetTooLargeError(
            f"The workbook unpacks to more than the limit of {limits.in_words(max_bytes)}. "
            "Delete the rows and sheets that are not needed, or save it as CSV."
        )
    try:
        output = _run_parser(content, size)
    except (subprocess.TimeoutExpired, subprocess.CalledProcessError) as error:
        raise SheetTooLargeError(
            "The workbook is past the limit of memory or time for reading it. It may have cells far below or "
            "beside the table. Copy the table into a new workbook, or save it as CSV."
        ) from error
    sheets = pickle.loads(output)
    if isinstance(sheets, str):
        raise SheetError(
            f"The file cannot be read as a workbook ({sheets}). Save it again as XLSX or CSV, with no password."
        )
    epoch = workbook_epoch(content)
    return [CellGrid(_PackedRows(batches), name, epoch=epoch) for name, batches in sheets]


class _PackedRows:
    def __init__(self, batches: list[bytes]) -> None:
        self._batches = batches

    def __iter__(self) -> Iterator[NumberedCells]:
        for batch in self._batches:
            yield from pickle.loads(zlib.decompress(batch))


def _run_parser(content: bytes, size: int) -> bytes:
    # The parser sets aside memory for the whole rectangle between a sheet's farthest cells, and aborts
    # the process if there is none. A file of two cells can do that, so it gets a process of its own.
    memory = min(max(_MEMORY, size * _MEMORY_PER_BYTE), _MAX_MEMORY)
    cells, seconds = max(_CELLS, size // _BYTES_PER_CELL), _SECONDS + size // _BYTES_PER_SECOND
    script = Path(__file__).with_name("workbook_process.py")
    command = [sys.executable, "-P", *map(str, (script, memory, cells))]
    for _ in range(_MAX_KILLS):
        result = subprocess.run(command, input=content, capture_output=True, timeout=seconds)
        if -result.returncode not in (signal.SIGKILL, signal.SIGTERM):  # A kill is no fault of the file.
            break
    result.check_returncode()
    return result.stdout
