"""Reads the rows under a header from CSV or a workbook, as people save them. Needs no web framework."""

from rinf_chassis.sheets.cells import Cell, SheetFault, SheetTooLarge
from rinf_chassis.sheets.dates import DateSpelling
from rinf_chassis.sheets.headers import Columns, squeezed
from rinf_chassis.sheets.rows import Row, has_header, read_rows
from rinf_chassis.sheets.workbooks import is_workbook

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
