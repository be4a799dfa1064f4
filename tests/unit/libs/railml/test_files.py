"""Which files are read as railML, and what is reported of them."""

import gzip
import io
import re

import pytest

from rinf_contracts.events import SubmissionOptions
from rinf_contracts.network import same_content
from rinf_railml import document, parsing
from rinf_validation.datasets.decision import draft_dataset
from rinf_validation.formats.source import OverLimitError, UnreadableError
from tests.harness.builders.railml import (
    along,
    at,
    collection,
    element,
    name,
    on,
    speed,
    tag,
    two_stations,
)
from tests.harness.in_memory.dataset_files import as_json, read
from tests.harness.in_memory.railml import Converted, values
from tests.harness.in_memory.routing import Railway
from tests.harness.networks import zipped
from tests.harness.paths import SHARED

FILE = two_stations(tag("switchIS", name("Výhybka"), at("a3", 0), id="w"))
TEXT = FILE.decode()
PREFIXED = re.sub(r"<(/?)(?=\w)", r"<\1r:", TEXT).replace("xmlns=", "xmlns:r=")


def findings(file):
    return draft_dataset(io.BytesIO(file), None, SubmissionOptions()).findings.groups()


@pytest.mark.parametrize(
    "variant",
    [
        gzip.compress(FILE),
        zipped({"readme.txt": b"See the file.", "export/net.railml": FILE}),
        TEXT.replace("UTF-8", "UTF-16").encode("utf-16"),
        TEXT.replace("UTF-8", "windows-1250").encode("cp1250"),
        PREFIXED.encode(),
        TEXT.replace("3.2", "3.1").encode(),
        TEXT.replace('"3.2"', '"3.3"').replace("/3.2", "/3.3").encode(),
        TEXT.replace("?>", "?><!-- Not <RINFData> --><!DOCTYPE railML>").encode(),
        TEXT.replace('length="3000"', 'length=" 3.0E3 "').encode(),
    ],
    ids=["gzip", "zip", "UTF-16", "code page", "prefix", "3.1", "3.3", "prolog", "exponent"],
)
def test_a_file_says_the_same_in_any_form(variant):
    assert same_content(read(variant), read(FILE))


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        (
            '<railml xmlns="http://www.railml.org/schemas/2013" version="2.2"><infrastructure/></railml>',
            "railML 2.2",
        ),
        ('<railml xmlns="https://www.railml.org/schemas/2018"/>', "is railML 2,"),
        (
            '<railML version="3.2"><timetable><netElement id="e"/></timetable></railML>',
            "has no infrastructure",
        ),
        ('<!DOCTYPE railML [<!ENTITY a "b">]><railML>&a;</railML>', "never expanded"),
        (TEXT[:-300], "cut short"),
        (TEXT.replace("Aston", "A & B"), "not well-formed"),
        ("<railML>" + "<a>" * 40, "nested deeper"),
    ],
)
def test_an_unusable_file_is_refused_with_its_cause(file, cause):
    with pytest.raises(UnreadableError, match=cause):
        read(file)


def test_only_the_infrastructure_counts_towards_the_limit_of_elements(monkeypatch):
    monkeypatch.setattr(parsing, "MAX_ELEMENTS", 200)
    assert read(TEXT.replace("</railML>", f"<timetable>{'<train/>' * 500}</timetable></railML>"))
    with pytest.raises(OverLimitError, match="200 XML elements"):
        read(two_stations(*(element(f"e{number}") for number in range(200))))


def test_locations_that_multiply_are_refused_at_a_limit(monkeypatch):
    monkeypatch.setattr(document, "_MAX_STEPS", 5000)
    parts = [f"e{number}" for number in range(100)]
    gauges = [tag("trackGauge", along("all"), id=f"g{number}", value=1.435) for number in range(100)]
    with pytest.raises(OverLimitError, match="steps"):
        read(two_stations(*(element(id, 10) for id in parts), collection("all", *parts), *gauges))


def test_what_is_not_taken_is_reported_by_element_with_counts_and_lines():
    stops = [tag("bufferStop", at(id, 0), id=f"stop-{id}") for id in ("a1", "a2")]
    file = two_stations(*stops, tag("switchIS", at("a3", 0), tag("leftBranch", radius=300), id="w", type="x"))
    groups = {group.message.partition(".")[0]: group for group in findings(file) if "railml" in group.rule}
    unknown, partly = groups["<bufferStop> is not taken"], groups["<switchIS> is taken in part"]
    assert (unknown.rule, unknown.count) == ("railml-not-taken", 2)
    assert [file.decode().split("\n")[each.line - 1] for each in unknown.occurrences] == stops
    assert (partly.rule, partly.occurrences[0].detail) == (
        "railml-partly-taken",
        "Not taken: type, <leftBranch>.",
    )


def test_an_extension_a_timetable_and_a_repeated_id_are_reported_too():
    extension = '<v:heater xmlns:v="urn:vendor" id="h"/>'
    file = two_stations(tag("switchIS", at("a3", 0), extension, id="w"), element("x", 5))
    converted = Converted(file.replace(b"</railML>", b"<timetable><train/></timetable></railML>"))
    assert "<extension:heater>" in converted.remarks("w")
    assert "not taken" in converted.remarks("timetable")
    assert "same id" in converted.remarks("x")


def test_a_finding_on_converted_data_gives_its_line_and_advice_in_railml():
    file = two_stations(tag("speedSection", along("x"), id="fast", maxSpeed=555))
    groups, lines = findings(file), file.decode().split("\n")
    speeds = [each for group in groups for each in group.occurrences if each.value == "555"]
    assert speeds and all('id="fast"' in lines[each.line - 1] for each in speeds)
    (unplaced,) = [group for group in groups if "<geometricCoordinate>" in group.message]
    assert 'id="aston"' in lines[unplaced.occurrences[0].line - 1]


def test_a_converted_file_has_no_error_and_survives_an_export():
    file = two_stations(speed("s1", 120, on("x", 0, 1000)), speed("s2", 80, on("x", 1000, 3000)))
    assert not [group.message for group in findings(file) if group.severity == "error"]
    assert same_content(read(as_json(read(file))), read(file))


def test_the_simple_example_of_railml_org_gives_a_route():
    paths = list((SHARED / "reference/railml").glob("*SimpleExample*.xml"))
    if not paths:
        pytest.skip("The example of railML.org is not beside the repository")
    file = paths[0].read_bytes()
    converted = Converted(file)
    assert [len(converted.all(kind)) for kind in ("linear_element", "switch", "platform")] == [9, 3, 4]
    assert values(converted.one("section_track"), "IPP_MaxSpeed") == ["80 km/h"]
    start, end = converted.ids("operational_point")
    assert Railway(SIMPLE=file).route(start, end).length_km == pytest.approx(4.4)
