import pytest

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.differences import compare
from rinf_validation.datasets.working_copy import load_parts
from rinf_validation.formats.source import UnreadableError
from tests.harness.in_memory.updates import Network, errors
from tests.harness.networks import dataset, parameter, point, section, track, zipped

SECTION = ("01", "XTÅ1", "XT_2")
POINTS = """\ufeffOperational Point;Type of operational point;Unique OP ID;Name of Operational point;\
OP TAF TAP primary code;Geographical location of Operational Point;Validity start date;Validity end date
Alder;station;XTÅ1;Alder;no data;50,1235, 14;1970-01-01;3100-12-31
Birch;station;XT_2;Birch;no data;50,085, 14;2020-01-01;3100-12-31
"""
SECTIONS = """Section Of Line;Infrastructure Manager's Code;National line ID;Length;Name of start Operational Point;\
Start Unique OP ID;Name of end Operational Point;End Unique OP ID;Track URI;Normal running direction;\
Load capability line category;Load capability speed;Gauging
Alder-Birch;0099;01;10,5 km;Alder;XTÅ1;Birch;XT_2;track:01_XT%C3%851_up_1_XT_2;B;D2;100;GB
Alder-Birch;0099;01;10,5 km;Alder;XTÅ1;Birch;XT_2;track:01_XT%C3%851_up_1_XT_2;B;D2;100;GA
Alder-Birch;0099;01;10,5 km;Alder;XTÅ1;Birch;XT_2;track:01_XT%C3%851_2_XT_2;B;C3;80;no data
"""
BY_NUMBER = "line;start;end;track;{}\n01;XTÅ1;XT_2;2;{}\n"


@pytest.fixture
def network():
    gauges = parameter("ILL_Gauging", "10"), parameter("ILL_Gauging", "20")
    tracks = (
        track("up_1", parameter("IPP_LoadCap", "D2 100"), *gauges),
        track("2", parameter("IPP_LoadCap", "C3 80"), parameter("ILL_Gauging", applicable="NYA")),
    )
    ends = (
        point("XTÅ1", "Alder", at=(50.123456, 14)),
        point("XT_2", "Birch", at=(50.085, 14), valid=["2020-01-01"]),
    )
    return Network(dataset(*ends, section("XTÅ1", "XT_2", *tracks, line="01", length=10.5)))


def changed(network, sheet):
    """The numbers of the parameters that the sheet changes."""
    draft = network.send(sheet if isinstance(sheet, bytes) else sheet.encode())
    assert errors(draft) == {}
    pairs = ((load_parts(before), load_parts(after)) for _, before, after in draft.revisions)
    return [each.parameter for pair in pairs for each in compare(*pair)]


def values(network, name, track, on="2026-06-01"):
    return [entry.value for entry in network.entries(SECTION, name, inside=[track], on=on)]


@pytest.mark.parametrize(
    "sheet",
    [
        POINTS,
        SECTIONS,
        SECTIONS.replace(";0099;01;", ";99;1;"),
        zipped({"a.csv": POINTS, "note.txt": "Hello"}),
    ],
    ids=["points", "sections", "zeros lost", "zipped"],
)
def test_a_sheet_that_says_what_is_published_changes_nothing_and_warns_of_nothing(network, sheet):
    draft = network.send(sheet if isinstance(sheet, bytes) else sheet.encode())
    assert (draft.findings.groups(), draft.revisions) == ([], [])


def test_a_point_gets_its_name_and_position(network):
    sheet = POINTS.replace("XTÅ1;Alder;no data;50,1235, 14", "XTÅ1;Aspen;no data;50,11, 14,02")
    assert sorted(changed(network, sheet)) == ["1.2.0.0.0.1", "1.2.0.0.0.5"]
    (alder,) = network.parts("XTÅ1")
    assert alder.value("OPName") == "Aspen"
    assert dict(alder.field("OPGeographicLocation").attributes) == {"Latitude": "50.11", "Longitude": "14.02"}


def test_one_of_a_list_s_rows_changes_that_entry_in_its_place(network):
    assert changed(network, SECTIONS.replace(";GA", ";GC")) == ["1.1.1.1.3.1.1"]
    assert values(network, "ILL_Gauging", "up_1") == ["30", "20"]


def test_a_load_is_put_together_from_its_columns(network):
    changed(network, SECTIONS.replace("C3;80", "D4;60 km/h"))
    assert [network.entries(SECTION, "IPP_LoadCap", inside=[id])[0].value[-3:] for id in ("2", "up_1")] == [
        " 60",
        "100",
    ]


def test_a_category_alone_keeps_the_published_speed(network):
    assert changed(network, BY_NUMBER.format("Load capability line category", "C3")) == []
    changed(network, BY_NUMBER.format("Load capability line category", "D4"))
    assert changed(network, BY_NUMBER.format("Load capability", "D4 80")) == []


def test_half_a_value_is_refused_where_none_is_published_to_complete_it(network):
    found = errors(network.send(BY_NUMBER.format("Raised pantographs speed", 120).encode()))
    assert "only a part of 1.1.1.2.3.3" in found["update-impossible"]


@pytest.mark.parametrize(
    "heading",
    [
        "Maximum permitted speed (km/h)",
        "1.1.1.1.2.5 Speed",
        "IPP_MaxSpeed",
        "era:maximumPermittedSpeed",
        load_catalogue()["1.1.1.1.2.5"].names["pl"],
    ],
)
def test_a_parameter_is_known_by_any_of_its_names(network, heading):
    changed(network, BY_NUMBER.format(heading, "60 km/h"))
    assert values(network, "IPP_MaxSpeed", "2") == ["60"]


def test_a_concept_is_known_by_its_iri_and_a_label_wins_over_a_code(network):
    changed(network, BY_NUMBER.format("Gauging", "http://data.europa.eu/949/concepts/gaugings/rinf/30"))
    assert values(network, "ILL_Gauging", "2") == ["30"]
    changed(network, BY_NUMBER.format("Rail inclination", "20"))
    assert changed(network, BY_NUMBER.format("Rail inclination", "20")) == []


def test_not_applicable_is_stated_and_an_empty_cell_says_nothing(network):
    assert changed(network, BY_NUMBER.format("Gauging;Maximum permitted speed", "not applicable;")) == [
        "1.1.1.1.3.1.1"
    ]
    assert network.entries(SECTION, "ILL_Gauging", inside=["2"])[0].applies == "N"


def test_rows_that_disagree_on_one_value_are_named(network):
    found = errors(network.send(SECTIONS.replace("10,5 km", "11 km", 1).encode()))
    assert "'11 km' in row 2; '10,5 km' in row 3" in found["update-impossible"]


def test_a_column_that_is_not_read_is_reported(network):
    draft = network.send(BY_NUMBER.format("Gauging;Maximum permited speed;Notes", "GB;60;Hello").encode())
    assert [(group.rule, group.occurrences[0].value, group.count) for group in draft.findings.groups()] == [
        ("update-column-ignored", "Maximum permited speed", 1)
    ]


def test_a_heading_in_a_legacy_code_page_is_reported_as_plain_text(network):
    draft = network.send("Unique OP ID;OPName;Poznámka\nXT_2;Birch;x".encode("cp1250"))
    assert draft.findings.groups()[0].occurrences[0].value == "Pozn?mka"


def test_another_end_date_changes_the_validity(network):
    changed(network, POINTS.replace("2020-01-01;3100-12-31", "2020-01-01;2090-12-31"))
    assert [(part.valid_from, part.valid_until) for part in network.parts("XT_2")] == [
        ("2020-01-01", "2090-12-31")
    ]


def test_the_validity_selects_one_of_several_periods(network):
    network.update(
        {"op": "set", "point": "XT_2", "parameter": "OPName", "value": "Beech"}, effective_from="2080-01-01"
    )
    assert changed(network, "Unique OP ID;Name of Operational point\nXT_2;Birch") == []
    sheet = (
        "Unique OP ID;Name of Operational point;Validity start date;Validity end date\nXT_2;Box;{};3100-12-31"
    )
    changed(network, sheet.format("2080-01-01"))
    assert [part.value("OPName") for part in network.parts("XT_2")] == ["Birch", "Box"]
    assert (
        "validity is none of"
        in errors(network.send(sheet.format("2081-01-01").encode()))["update-target-ambiguous"]
    )


def test_the_effective_date_of_the_update_holds(network):
    network.send(BY_NUMBER.format("IPP_MaxSpeed", 60).encode(), effective_from="2080-01-01")
    assert [values(network, "IPP_MaxSpeed", "2", on) for on in ("2079-12-31", "2080-01-01")] == [
        ["100"],
        ["60"],
    ]


@pytest.mark.parametrize(
    ("sheet", "cause"),
    [
        (
            "Operational Point;Name of Operational point;OP TAF TAP primary code\nAlder;Alder;XT1",
            "Unique OP ID",
        ),
        (SECTIONS.replace("01_XT%C3%851_2_XT_2", "5f3a"), "Identification of track"),
        (POINTS.splitlines()[0], "no value under it"),
        (POINTS.replace("XT_2;Birch", "XT_2;Birch\x00"), "control character"),
        (BY_NUMBER.format("Maximum permited speed", 60), "names no parameter: 'Maximum permited speed'"),
    ],
)
def test_a_sheet_that_cannot_be_read_is_refused_with_the_cause(network, sheet, cause):
    with pytest.raises(UnreadableError, match=cause):
        network.send(sheet.encode())


def test_a_point_of_another_network_is_named(network):
    assert "XT9" in errors(network.send(POINTS.replace("XT_2", "XT9").encode()))["update-target-unknown"]
