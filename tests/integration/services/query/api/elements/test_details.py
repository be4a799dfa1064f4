import pytest

from tests.harness.networks import dataset, parameter, point, section, track
from tests.harness.submitting import new_name, publish

SPEED, GAUGE, SUPPLY = "1.1.1.1.2.5", "1.1.1.1.4.1", "1.1.1.2.2.1.2"


@pytest.fixture(scope="module")
def look_up(register):
    name = new_name()
    described = track(
        "1",
        parameter("ITP_NomGauge", "30", applicable="Y "),
        parameter("ECS_SystemType", "40", set="a"),
        parameter("IPP_LoadCap", "90 40"),
        parameter("IPP_MaxAltitude", "high"),
        parameter("IPP_TempRange", "10", applicable="NYA"),
        parameter("XYZ_Colour", "red"),
        speed="060",
    )
    sections = section("A", "B", described, track("2")), section("B", "C", track(speed=None), nature="20")
    publish(register.admin, name, dataset(*map(point, "ABC"), *sections))
    get = register.anonymous.get
    return lambda path, **query: get(path, params={"dataset": name, **query}).json()["items"][0]


@pytest.fixture(scope="module")
def tracks(look_up):
    return {part["id"]: part for part in look_up("/sections/lookup", line="1", start="A", end="B")["parts"]}


@pytest.fixture
def entries(tracks):
    return {entry["id"]: entry for entry in tracks["1"]["parameters"]}


def test_an_entry_shows_its_text_beside_its_reading(entries):
    speed = entries["IPP_MaxSpeed"]
    assert [speed[key] for key in ("number", "value", "reading", "in_words")] == [SPEED, "060", 60, "60 km/h"]
    assert entries["ITP_NomGauge"]["reading"] == {"code": "30", "label": "1435"}
    assert "D4" in entries["IPP_LoadCap"]["in_words"]
    assert entries["ECS_SystemType"]["set"] == "a"


@pytest.mark.parametrize(
    ("id", "value"), [("XYZ_Colour", "red"), ("IPP_MaxAltitude", "high"), ("IPP_TempRange", "10")]
)
def test_what_is_unknown_unreadable_or_not_yet_available_is_kept_with_no_reading(entries, id, value):
    assert (entries[id]["value"], entries[id]["reading"]) == (value, None)


def test_a_parameter_is_missing_unless_given_or_ruled_out(tracks):
    assert {SPEED, GAUGE, SUPPLY} & set(tracks["2"]["missing"]) == {GAUGE, SUPPLY}
    assert not {SPEED, GAUGE, SUPPLY} & set(tracks["1"]["missing"])


def test_a_link_section_misses_no_track_parameter(look_up):
    assert SPEED not in look_up("/sections/lookup", line="1", start="B", end="C")["parts"][0]["missing"]


def test_the_fixed_fields_of_a_point_are_read_too(look_up):
    found = look_up("/operational-points/A")
    entries = {entry["id"]: entry for entry in found["parameters"]}
    assert entries["OPType"]["in_words"] == "station"
    assert entries["OPGeographicLocation"]["reading"]["latitude"] == 50
    assert entries["OPType"]["number"] not in found["missing"]
