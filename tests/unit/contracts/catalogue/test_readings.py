import msgspec
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.network import Entry

CATALOGUE = load_catalogue()
ONE_OF_EACH_TYPE = list({parameter.type: parameter for parameter in CATALOGUE.parameters}.values())
WORDED = [
    ("IPP_MaxSpeed", "060", "60 km/h"),
    ("ECS_MaxWireHeight", "5,5", "5.5 m"),
    ("ECS_VoltFreq", "DC30", "DC 3kV"),
    ("ECS_RegenerativeBraking", "N", "no"),
    ("CPO_LegacyTrainProtection", "1", "ALSN"),
    ("IPP_LoadCap", "90 100", "D4 up to 100 km/h"),
    ("ILL_GradProfile", "+3,8(+307,613), -2(308)", "+3.8 ‰ from km 307.613, -2.0 ‰ from km 308"),
    ("EPA_NumRaisedSpeed", "2 008 090", "2 raised, at least 8 m apart, up to 90 km/h"),
    ("EOS_InfoPhase", "length 74 + switch off breaker Y + lower pantograph N", "74 m, switch off breaker"),
    (
        "EOS_InfoSystem",
        "Length 18 + Switch off breaker N + lower pantograph N + N + km 1,5",
        "18 m at km 1.5",
    ),
    ("ILL_MinRadVertCurve", "600+900", "crest 600 m, hollow 900 m"),
    ("IDE_ECVerification", "FI/000001010547-1/2013/099998", "FI/000001010547-1/2013/099998"),
    ("1.1.1.0.1.1", "LINESTRING (4.3 50.8, 4.4 50.9)", "linestring of 2 points"),
    ("1.1.0.0.1.1", "POLYGON((0 0,1 0,1 1,0 0))", "polygon of 4 points"),
]


def parameter_named(name):
    return CATALOGUE.find(name)[0]


@pytest.mark.parametrize(("name", "text", "words"), WORDED)
def test_a_value_is_read_worded_and_written_again_with_the_same_meaning(name, text, words):
    parameter = parameter_named(name)
    reading = CATALOGUE.read(parameter, text)
    assert CATALOGUE.in_words(parameter, Entry(value=text)) == words
    assert reading is not None
    assert CATALOGUE.read(parameter, CATALOGUE.to_submitted(parameter, text)) == reading


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        (Entry(applicability="N", value="80"), "not applicable"),
        (Entry(applicability="NYA"), "not yet available"),
        (Entry(value="fast"), "fast"),
        (
            Entry(
                value="80",
                children=(Entry(tag="LocationPoint", value="60", attributes=(("Kilometer", "2,5"),)),),
            ),
            "80 km/h; from km 2.5: 60 km/h",
        ),
    ],
)
def test_an_entry_that_is_no_plain_value_is_worded_too(entry, words):
    assert CATALOGUE.in_words(parameter_named("IPP_MaxSpeed"), entry) == words


def test_a_railway_location_is_read_from_attributes():
    entry = Entry(attributes=(("Kilometer", "-0,5"), ("NationalIdentNum", "7")))
    assert CATALOGUE.in_words(parameter_named("OPRailwayLocation"), entry) == "km -0.5 of line 7"


@pytest.mark.parametrize(
    ("name", "typed", "text"),
    [
        ("IPP_MaxSpeed", 80.0, "80"),
        ("IPP_MaxSpeed", "80 km/h", "80"),
        ("IPP_MaxSpeed", True, None),
        ("IPP_MaxSpeed", float("nan"), None),
        ("IPP_MaxSpeed", 10**400, None),
        ("ITP_Ballast", "Yes", "Y"),
        ("ITP_Ballast", False, "N"),
        ("ITP_NomGauge", 1435, "30"),
        ("ECS_VoltFreq", "dc 3 kv", "DC30"),
        ("IPP_LoadCap", "D4 100", "90 100"),
        ("1.1.0.0.1.1", "POLYGON((0 0,1 0,1 1,2 2))", None),
    ],
)
def test_what_a_person_types_becomes_what_the_file_writes(name, typed, text):
    assert CATALOGUE.to_submitted(parameter_named(name), typed) == text


@given(st.sampled_from(WORDED), st.integers(0, 70), st.text() | st.text("0123456789+-,.() /"))
def test_no_text_makes_a_parser_fail(example, cut, noise):
    text = example[1][:cut] + noise + example[1][cut:]
    for parameter in ONE_OF_EACH_TYPE:
        assert msgspec.json.encode(CATALOGUE.read(parameter, text))
        assert CATALOGUE.in_words(parameter, Entry(value=text))
        assert CATALOGUE.to_submitted(parameter, text) != ""
