import gzip
import io
import json
import sys
from datetime import date

import pytest
import xlsxwriter

from rinf_contracts import limits
from rinf_validation.formats.source import OverLimitError, UnreadableError
from rinf_validation.formats.updates.reader import read_update
from tests.harness.networks import dataset, point, section, track, zipped

SPEED = {
    "op": "set",
    "section": {"line": "7", "start": "XT1", "end": "XT2"},
    "track": "1",
    "parameter": "IPP_MaxSpeed",
    "value": "80",
}
HEADER = ["line", "start", "end", "track", "parameter", "value"]
ROW = ["7", "XT1", "XT2", "1", "IPP_MaxSpeed", "80"]
CSV = f"{','.join(HEADER)}\n{','.join(ROW)}\n"
JSON = json.dumps({"changes": [SPEED]})
FRAGMENT = '<OperationalPoint><UniqueOPID Value="XT1"/><OPName Value="New"/></OperationalPoint>'


def read(content):
    return read_update(io.BytesIO(content.encode() if isinstance(content, str) else content))


def changes(content):
    return [step.change.model_dump(exclude_none=True) for step in read(content).steps]


def workbook(*sheets, then=lambda sheet: None):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"default_date_format": "dd/mm/yyyy"}) as book:
        for rows in sheets:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        then(sheet)
    return file.getvalue()


SPELLINGS = {
    "json": JSON,
    "json in UTF-16, gzipped": gzip.compress(JSON.encode("utf-16")),
    "csv": CSV,
    "tabs in UTF-16": CSV.replace(",", "\t").encode("utf-16"),
    "sep=": "sep=;\r\n" + CSV.replace(",", ";"),
    "title and empty rows": "[Draft] Speeds, line 7\n\n" + CSV.replace(",", ";").replace("\n", "\r;;;\r"),
    "synonyms": "Action;Line ID;From;TO;Running track;Parameter;New value (km/h)\nUpdate;" + ";".join(ROW),
    "notes in a code page": f"{';'.join(HEADER)};Poznámka\n{';'.join(ROW)};Přerov".encode("cp1250"),
    "zipped beside a note": zipped({"a.csv": CSV, "readme.txt": "Hello"}),
    "numeric cells": workbook(
        [["Notes"]], [["Title"], [], HEADER, [7, "XT1", "XT2", 1.0, "IPP_MaxSpeed", 80]]
    ),
    "zipped workbook": zipped({"a.xlsx": workbook([HEADER, ROW])}),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_one_change_reads_the_same_however_it_is_saved(spelling):
    assert changes(SPELLINGS[spelling]) == [SPEED]


REFUSALS = {
    "Did you mean 'track'": (JSON.replace('"track"', '\n"trak"'), 2),
    "stands twice": ('{"comment": "a",\n"comment": "b"}', 2),
    "1800000000 is no date": ('{"effective_from": 1800000000}', 1),
    "rinf submit": ('{"operational_points": []}', 1),
    "Put 1.1 in quotes": (JSON.replace('"1"', "1.10"), 1),
    "Did you mean 'effective_from'": (CSV.replace("value", "value,efective from"), 1),
    "decimal comma": (CSV.replace("80", "80,5"), 2),
    "value is empty": (CSV.replace("80", ""), 2),
    "has no end": (CSV.replace("XT2", ""), 2),
    "error #REF!": (CSV.replace("80", "#REF!"), 2),
    "quote is not closed": (CSV.replace("80", '"80'), 2),
    "can mean 2027-02-01 or 2027-01-02": ("point,parameter,value,effective from\nA,x,1,01/02/2027", 2),
    "legacy code page": ("point;parameter;value\nA;OPName;Přerov".encode("cp1250"), 2),
    "turned the value into the date": (workbook([HEADER, [*ROW[:-1], date(2027, 5, 1)]]), 2),
    "no change under it": (",".join(HEADER), None),
    "No row names the columns": (",".join(ROW), None),
    "cannot be read as a workbook": (b"\xd0\xcf\x11\xe0 cut short", None),
    "empty": (b"", None),
    "<SOLTrack> cannot stand at the top": ("\n" + track(), 2),
    "Add <UniqueOPID>": ("<OperationalPoint/>", 1),
    "Action 'drop' is unknown": (FRAGMENT.replace(">", ' Action="drop">', 1), 1),
    "Action stands only on": (section("A", "B").replace("<SOLTrack>", '<SOLTrack Action="withdraw">'), 5),
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_a_faulty_file_is_refused_with_its_cause_and_line(cause):
    content, line = REFUSALS[cause]
    with pytest.raises(UnreadableError, match=cause) as refusal:
        read(content)
    assert refusal.value.line == line


def test_a_code_page_is_read_where_all_plausible_ones_agree():
    assert changes("point;parameter;value\nA;OPName;Köln".encode("cp1252"))[0]["value"] == "Köln"


def test_a_mark_in_place_of_a_value_is_its_operation():
    read = changes("point,parameter,value\nA,x,N/A\nA,y,Not applicable\nA,z,nya")
    assert [each["op"] for each in read] == ["not_applicable", "not_applicable", "not_yet_available"]


@pytest.mark.parametrize(
    ("other", "meant"), [("31/03/2027", date(2027, 2, 1)), ("3/31/27", date(2027, 1, 2))]
)
def test_the_other_dates_settle_an_ambiguous_one(other, meant):
    read = changes(f"point,parameter,value,valid from\nA,x,1,01/02/2027\nB,x,1,{other}")
    assert [each["effective_from"] for each in read] == [meant, date(2027, 3, 31)]


def test_every_sheet_is_read_with_its_date_cells_and_merged_cells():
    dated = [[*HEADER, "effective until"], [*ROW, date(2027, 2, 1)]]
    merged = [HEADER, ["", *ROW[1:]], ["", *ROW[1:]]]
    file = workbook(dated, merged, then=lambda sheet: sheet.merge_range("A2:A3", "7"))
    assert changes(file) == [SPEED | {"effective_until": date(2027, 2, 1)}, SPEED, SPEED]


def test_a_whole_element_replaces_a_partial_one_merges_and_action_overrides():
    elements = [point("XT1"), FRAGMENT, section("A", "B").replace(">", ' Action="Withdraw">', 1)]
    for file in (dataset(*elements), '<?xml version="1.0"?><!-- <x> -->' + "".join(elements)):
        steps = read(file).steps
        assert [step.action for step in steps] == ["replace", "merge", "withdraw"]
        assert steps[2].located.element.attributes == ()


def test_files_past_the_limits_are_refused(monkeypatch):
    far_apart = workbook([HEADER, ROW], then=lambda sheet: sheet.write("XFD1048576", "x"))
    for file in (far_apart, gzip.compress(b" " * (limits.UPDATE_BYTES + 1), 1)):
        with pytest.raises(OverLimitError):
            read(file)
    monkeypatch.setattr(limits, "UPDATE_CHANGES", 1)
    for file in (CSV + ",".join(ROW), json.dumps({"changes": [SPEED] * 2}), FRAGMENT * 2):
        with pytest.raises(OverLimitError, match="changes"):
            read(file)


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "text",
    [
        "DELETE DATA { <x:s> <x:p> 1 } ; # Then\nINSERT DATA { <x:s> <x:p> 2 # New\n}",
        "# Two rows\nD <x:s> <x:p> 1 .\nA <x:s> <x:p> 2 .",
    ],
    ids=["SPARQL", "RDF Patch"],
)
def test_a_comment_among_triples_ends_with_its_line(text, end):
    assert [edit.adds for edit in read(text.replace("\n", end)).triples] == [False, True]


def test_a_workbook_is_read_again_when_its_parser_is_killed(monkeypatch, tmp_path):
    python = tmp_path / "python"
    python.write_text(f'#!/bin/sh\nmkdir "$0.killed" && kill -9 $$\nexec "{sys.executable}" "$@"\n')
    python.chmod(0o700)
    monkeypatch.setattr(sys, "executable", str(python))
    assert changes(workbook([HEADER, ROW])) == [SPEED]
    assert (tmp_path / "python.killed").exists()
