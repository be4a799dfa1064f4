"""Reads XLSX, XLS and ODS within limits."""

import io
import pickle
import signal
import subprocess
import sys
import zipfile
from pathlib import Path

from rinf_contracts import limits
from rinf_spreadsheets.cells import CellGrid, SheetError, SheetTooLargeError

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_MARKERS = {"xl/workbook.xml", "xl/workbook.bin", "META-INF/manifest.xml"}
_MAX_SECONDS = 60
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
    if sum(member.file_size for member in _members(content)) > max_bytes:
        raise SheetTooLargeError(
            f"The workbook unpacks to more than the limit of {limits.in_words(max_bytes)}. "
            "Delete the rows and sheets that are not needed, or save it as CSV."
        )
    try:
        output = _run_parser(content)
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
    return [CellGrid(rows, name) for name, rows in sheets]


def _run_parser(content: bytes) -> bytes:
    # The parser sets aside memory for the whole rectangle between a sheet's farthest cells, and aborts
    # the process if there is none. A file of two cells can do that, so it gets a process of its own.
    command = [sys.executable, "-P", str(Path(__file__).with_name("workbook_process.py"))]
    for _ in range(_MAX_KILLS):
        result = subprocess.run(command, input=content, capture_output=True, timeout=_MAX_SECONDS)
        if -result.returncode not in (signal.SIGKILL, signal.SIGTERM):  # A kill is no fault of the file.
            break
    result.check_returncode()
    return result.stdout
