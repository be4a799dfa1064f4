from functools import partial
from io import BytesIO

from pypdf import PdfReader

from rinf_query.api.reports.pdf import typesetting
from rinf_query.api.reports.pdf.document import Band, Column, Heading, PdfDocument, PdfGrid
from rinf_query.api.reports.pdf.splitting import in_parts


def test_a_document_set_in_parts_keeps_its_rows_bands_and_page_numbers(monkeypatch):
    monkeypatch.setattr(typesetting, "in_parts", partial(in_parts, max_cells=8))
    rows = [Band("Line 7"), *([f"Žďár{number}"] for number in range(12))]
    blocks = [
        Heading("Lines"),
        PdfGrid([Column("From")], rows),
        Heading("Rest"),
        PdfGrid([Column("ID")], [["Αθήνα"]] * 8),
    ]
    pdf = typesetting.typeset(PdfDocument("Statement", "Title", "Footer", blocks))
    pages = [page.extract_text() for page in PdfReader(BytesIO(pdf)).pages]
    assert [word for word in " ".join(pages).split() if "Žďár" in word] == [row[0] for row in rows[1:]]
    assert ["Line 7" in page and "From" in page for page in pages] == [True, True, False]
    assert all(f"Page {number} of 3" in page for number, page in enumerate(pages, 1))
    assert all(words in pages[2] for words in ("Rest", "Αθήνα", "Footer"))
