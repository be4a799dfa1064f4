import io
import re
from datetime import date

import pytest
import xlsxwriter

from rinf_validation.formats.source import UnreadableError
from rinf_validation.formats.updates.reader import read_update
from tests.harness.builders.awkward_ids import awkward_network
from tests.harness.in_memory.updates import Network, errors

HEADER = ["line", "start", "end", "track", "parameter", "value"]


def row(track, line="007"):
    return f"{';'.join(HEADER)}\n{line};XT00001;XT00002;{track};IPP_MaxSpeed;60".encode()


def slowed(network, line="007"):
    (section,) = network.parts(line, "XT00001", "XT00002")
    return [part.identity()[0] for part in section.parts if any(each.value == "60" for each in part.entries)]


@pytest.mark.parametrize(
    ("typed", "tracks", "meant"),
    [
        ("1.0", ["1", "10"], "1"),
        ("1,00", ["1", "100"], "1"),
        ("1", ["1.0", "2"], "1.0"),
        ("1.0", ["1", "1.0"], "1.0"),
        ("1", ["01", "1"], "1"),
        ("'01", ["01", "1"], "01"),
        ("1,1", ["1.10", "11"], "1.10"),
        ("1.00E+03", ["1E3", "1"], "1E3"),
        ("1E+03", ["1000", "1"], "1000"),
        ("12,000", ["12000", "1"], "12000"),
        ("02-Jan", ["1/2", "1"], "1/2"),
        ("Dec-13", ["12/13", "12"], "12/13"),
        ("01.02.2027", ["1.2", "1.3"], "1.2"),
    ],
)
def test_a_converted_id_finds_the_one_track_that_it_was(typed, tracks, meant):
    network = Network(awkward_network(tracks))
    assert errors(network.send(row(typed))) == {}
    assert slowed(network) == [meant]


@pytest.mark.parametrize(
    ("typed", "tracks"),
    [
        ("1", ["01", "1.0"]),
        ("1.0", ["01", "1"]),
        ("1,000", ["1", "1000"]),
        ("1E+03", ["1000", "1200"]),
        ("02-Jan", ["1/2", "2-1"]),
    ],
)
def test_an_id_that_may_be_two_tracks_is_refused_with_both(typed, tracks):
    found = errors(Network(awkward_network(tracks)).send(row(typed)))
    assert f"may be any of: {'; '.join(tracks)}." in found["update-target-ambiguous"]


@pytest.mark.parametrize(
    ("typed", "track"), [("1.10", "1.1"), ("1.5", "1"), ("1E+03", "1200"), ("1.0", "10")]
)
def test_another_number_is_another_track(typed, track):
    assert list(errors(Network(awkward_network([track])).send(row(typed)))) == ["update-target-unknown"]


@pytest.mark.parametrize(("typed", "line"), [("1.0", "1"), ("1", "1.0"), ("7,0", "007")])
def test_a_line_is_found_in_the_same_way(typed, line):
    network = Network(awkward_network(["1"], line))
    network.send(row("1", typed))
    assert slowed(network, line) == ["1"]


def test_a_stretch_follows_a_line_that_became_a_number():
    network = Network(awkward_network(["1", "2"]))
    network.send(row("2.0", "7.0").replace(b"start;end", b"stretch_start;stretch_end"))
    assert slowed(network) == ["2"]


def test_a_date_cell_names_a_track_but_never_makes_one():
    def workbook(**more):
        file = io.BytesIO()
        with xlsxwriter.Workbook(file, {"default_date_format": "d-mmm"}) as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, [*HEADER, *more])
            sheet.write_row(
                1, 0, [7, "XT00001", "XT00002", date(2027, 5, 6), "IPP_MaxSpeed", 60, *more.values()]
            )
        return file.getvalue()

    network = Network(awkward_network())
    network.send(workbook())
    assert slowed(network) == ["5/6"]
    with pytest.raises(UnreadableError, match="turned the track into the date"):
        network.send(workbook(new_part_manager="0099"))


def test_a_company_code_gets_its_zeros_back():
    network = Network(awkward_network())
    network.send(b"line;start;end;parameter;value\n7;XT00001;XT00002;SOLIMCode;80")
    assert network.parts("007", "XT00001", "XT00002")[0].value("SOLIMCode") == "0080"


def effective_from(text):
    file = f"point;parameter;value;effective from;base_version\nA;x;1;{text};3,0".encode()
    return read_update(io.BytesIO(file)).steps[0].change.effective_from


@pytest.mark.parametrize(
    ("text", "day"),
    [
        ("46447", date(2027, 3, 1)),
        ("46447,75", date(2027, 3, 1)),
        ("2958465", date.max),
        ("20270301", date(2027, 3, 1)),
    ],
)
def test_a_serial_number_in_csv_is_a_day_as_excel_counts_them(text, day):
    assert effective_from(text) == day


@pytest.mark.parametrize("text", ["2027", "270301", "10327", "9999999"])
def test_any_other_number_is_no_date(text):
    with pytest.raises(UnreadableError, match=re.escape(f"{text!r} is no date")):
        effective_from(text)
