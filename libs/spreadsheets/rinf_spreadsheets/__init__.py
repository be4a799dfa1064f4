"""Reads the rows under a header from CSV or a workbook, as people save them. Needs no web framework."""

from rinf_spreadsheets.cells import Cell, SheetError, SheetTooLargeError
from rinf_spreadsheets.dates import DateParser
from rinf_spreadsheets.headers import Columns, name_key
from rinf_spreadsheets.rows import SheetRow, has_header, read_rows
from rinf_spreadsheets.workbooks import is_workbook

__all__ = [
    "Cell",
    "Columns",
    "DateParser",
    "SheetError",
    "SheetRow",
    "SheetTooLargeError",
    "has_header",
    "is_workbook",
    "name_key",
    "read_rows",
]
