import csv
import io
import zipfile

from python_calamine import CalamineWorkbook

from rinf_spreadsheets.writer import Table, write_csv, write_xlsx

FORMULAS = ["=1+1", "+290", "-x", "@SUM(A1)", " =1", "{=1}", "<r></r></is><f>1+1</f><is><r></r>"]


def test_csv_has_a_byte_order_mark_and_marks_formulas_as_text():
    written = b"".join(write_csv(Table("T", ["a"], [[*FORMULAS[:5], -3, None, 'Plzeň,\n"x"']])))
    assert written.startswith(b"\xef\xbb\xbf")
    _, row = csv.reader(io.StringIO(written.decode("utf-8-sig")))
    assert row == [*(f"'{text}" for text in FORMULAS[:5]), "-3", "", 'Plzeň,\n"x"']


def test_a_workbook_keeps_text_as_text_and_goes_on_in_further_sheets():
    written = b"".join(write_xlsx(Table("T", ["a"], ([text] for text in FORMULAS)), sheet_rows=4))
    book = CalamineWorkbook.from_filelike(io.BytesIO(written))
    assert book.sheet_names == ["T", "T 2", "T 3"]
    sheets = [book.get_sheet_by_name(name).to_python() for name in book.sheet_names]
    assert [text for rows in sheets for [text] in rows[1:]] == FORMULAS
    with zipfile.ZipFile(io.BytesIO(written)) as archive:
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist())
