"""Reads the rows under a header from CSV or a workbook, as people save them. Needs no web framework."""

from rinf_spreadsheets.cells import Cell, SheetFault, SheetTooLarge
from rinf_spreadsheets.dates import DateSpelling
from rinf_spreadsheets.headers import Columns, squeezed
from rinf_spreadsheets.rows import Row, has_header, read_rows
from rinf_spreadsheets.workbooks import is_workbook

__all__ = [
    "Cell",
    "Columns",
    "DateSpelling",
    "Row",
    "SheetFault",
    "SheetTooLarge",
    "has_header",
    "is_workbook",
    "read_rows",
    "squeezed",
]
