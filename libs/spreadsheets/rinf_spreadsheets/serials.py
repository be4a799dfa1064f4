"""Reads the number that a date becomes when its cell loses the date format."""

import io
import re
import zipfile
import zlib
from datetime import date, timedelta

EPOCH_1900 = date(1899, 12, 30)
"""Day 0 of Excel and LibreOffice. CSV does not say which system it was saved in, and is read in this one."""
_EPOCH_1904 = date(1904, 1, 1)
_SERIAL = re.compile(r"([0-9]{5,7})(?:[.,][0-9]+)?")
_YEARS = range(1970, 2100)
"""Outside them, a number is more likely a date typed without separators."""
_OPEN_ENDS = ((3100, 12, 31), (9999, 12, 31))
_HEAD_BYTES = 4 * 1024 * 1024
_XLSX_1904 = re.compile(rb"""\sdate1904=["'](?:1|true)["']""")
_ODS_EPOCH = re.compile(rb"""<table:null-date[^<>]*date-value=["'](\d{4}-\d\d-\d\d)""")
_XLS_1904 = b"\x22\x00\x02\x00\x01\x00\x0e\x00\x02\x00"
"""The record Date1904 with its flag set, and the start of CalcPrecision, which follows it."""


def serial_date(text: str, epoch: date | None) -> date | None:
    match = _SERIAL.fullmatch(text)
    if not match or epoch is None or int(match[1]) > (date.max - epoch).days:
        return None
    day = epoch + timedelta(int(match[1]))
    return day if day.year in _YEARS or (day.year, day.month, day.day) in _OPEN_ENDS else None


def workbook_epoch(content: bytes) -> date | None:
    """Return the day from which a workbook counts its dates, or None if that is not known."""
    if not content.startswith(b"PK"):
        return _EPOCH_1904 if _XLS_1904 in content else EPOCH_1900
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            is_xlsx = "xl/workbook.xml" in archive.namelist()
            with archive.open("xl/workbook.xml" if is_xlsx else "content.xml") as member:
                head = member.read(_HEAD_BYTES)
        if is_xlsx:
            return _EPOCH_1904 if _XLSX_1904.search(head) else EPOCH_1900
        stated = _ODS_EPOCH.search(head)
        return date.fromisoformat(stated[1].decode()) if stated else EPOCH_1900
    except (KeyError, ValueError, RuntimeError, EOFError, zipfile.BadZipFile, zlib.error):
        return None
