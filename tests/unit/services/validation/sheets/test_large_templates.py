import gzip
import io

import pytest

from rinf_contracts import limits
from rinf_spreadsheets.bulk_workbook import write_bulk_xlsx
from rinf_spreadsheets.workbooks import read_workbook
from rinf_spreadsheets.writer import Table
from rinf_validation.formats.source import OverLimitError
from rinf_validation.formats.updates.reader import read_update
from tests.harness.builders.awkward_ids import awkward_network, template_of, with_new_speeds
from tests.harness.in_memory.updates import Network


def steps(file):
    return read_update(io.BytesIO(file)).steps


def test_only_edited_rows_count_against_the_limits_of_an_update(monkeypatch):
    file = with_new_speeds(template_of(Network(awkward_network()), "csv"))
    monkeypatch.setattr(limits, "UPDATE_BYTES", 100)
    monkeypatch.setattr(limits, "UPDATE_CHANGES", 7)
    assert len(steps(file)) == len(steps(gzip.compress(file))) == 7
    monkeypatch.setattr(limits, "SHEET_BYTES", 200)
    with pytest.raises(OverLimitError, match="200 bytes"):
        steps(file)


def test_rows_past_a_worksheet_s_limit_go_on_in_the_next_and_are_read_back():
    rows = [(f"XT{number}", "OPName", "New" if number == 4 else "Old", "Old") for number in range(5)]
    table = Table("Changes", ("point", "parameter", "value", "current_value"), rows)
    file = b"".join(write_bulk_xlsx(table, sheet_rows=3))
    assert [grid.sheet for grid in read_workbook(file, max_bytes=10**6)] == [
        "Changes",
        "Changes 2",
        "Changes 3",
    ]
    assert [step.change.point for step in steps(file)] == ["XT4"]


def test_any_text_stays_text_in_a_workbook():
    texts = ["=1+1", "<r>&amp;", " 01 ", "a\nb\rc", "_x0041_", "Žďár 🚆"]
    file = b"".join(write_bulk_xlsx(Table("T", ("a", "b", "c"), [(text, None, 1.5) for text in texts])))
    (grid,) = read_workbook(file, max_bytes=10**6)
    assert [cells for _, cells in grid.rows][1:] == [[text, "", "1.5"] for text in texts]


def test_the_dates_of_unedited_rows_still_show_whether_the_day_comes_first():
    rows = ["A;x;1;1;"] * 2 + ["A;x;1;1;31/03/2027", "B;x;2;1;01/02/2027"]
    (step,) = steps("\n".join(["point;parameter;value;current_value;effective_from", *rows]).encode())
    assert step.change.effective_from.month == 2
