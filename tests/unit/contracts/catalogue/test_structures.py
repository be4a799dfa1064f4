import pytest

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.catalogue.structures import STRUCTURE_TYPES
from rinf_validation.rules.values.text import check_text

CATALOGUE = load_catalogue()
MARKS, SIGNAL, WALKWAY, RESCUE = "1.1.1.0.0.3", "1.1.1.3.14.3", "1.1.1.1.8.12.1", "1.2.2.0.5.10.1"
CENTRE, BRAKES, FIELD = "1.1.1.3.2.17", "1.1.1.3.2.16.13", "1.2.1.1.3.2.3"


@pytest.mark.parametrize(
    ("number", "text", "meaning"),
    [
        (MARKS, "0200 + R", "every 200 m, on the right"),
        (MARKS, "1000 m; kilometer post; L/R", "every 1000 m, Kilometer post, on both sides"),
        (SIGNAL, "km 12,345 normal", "km 12.345, for the normal direction"),
        (SIGNAL, "-0.4+O", "km -0.4, for the opposite direction"),
        (SIGNAL, "01", "for the opposite direction"),
        (WALKWAY, "+0012.345+500", "500 m from km 12.345"),
        (RESCUE, "7 + 410 m", "410 m from km 7"),
        (CENTRE, "0132 7116 + 0049 1835 1001 2345", "RBC 01327116, phone 0049183510012345"),
        (CENTRE, "81+12", "RBC 01327116"),
        (CENTRE, "01327116 +420 959 123 456", "RBC 01327116, phone +420959123456"),
        (CENTRE, "0049 1835 1001 2345", "phone 0049183510012345"),
        (
            BRAKES,
            "q_nvguiperm = 0, A_NVMAXREDADH1=0,7; M_NVKVINT(1): 1",
            "Q_NVGUIPERM = 0, A_NVMAXREDADH1 = 0.7, M_NVKVINT(1) = 1",
        ),
        (FIELD, "93+85+98", "X 93, Y 85, Z 98 dBµA/m"),
        ("1.1.1.3.7.1.4", "Y+2", "yes (2: directional interlocking)"),
    ],
)
def test_a_structure_is_read_however_its_fields_are_spelt(number, text, meaning):
    parameter = CATALOGUE[number]
    reading = CATALOGUE.read(parameter, text)
    assert reading.in_words() == meaning
    assert CATALOGUE.read(parameter, reading.as_submitted()) == reading


@pytest.mark.parametrize(
    ("number", "text"),
    [
        (MARKS, "1000"),
        (MARKS, "1000 + somewhere"),
        (SIGNAL, "12.345"),
        (WALKWAY, "12+500"),
        (WALKWAY, "12,500"),
        (CENTRE, "81+99999"),
        (BRAKES, "see the network statement"),
        (FIELD, "93 85"),
        ("1.1.1.3.7.1.4", "Y+9"),
    ],
)
def test_an_incomplete_or_doubtful_value_is_only_warned_of(number, text):
    (issue,) = check_text(CATALOGUE, CATALOGUE[number], text)
    assert (issue.rule.id, issue.rule.severity) == ("value-format", "warning")


def test_the_example_in_each_warning_is_itself_right():
    structured = [each for each in CATALOGUE.parameters if each.type in STRUCTURE_TYPES]
    assert len(structured) == 19
    for parameter in structured:
        (issue,) = check_text(CATALOGUE, parameter, "?")
        example = issue.cause["expected"].split("'")[-2]
        assert list(check_text(CATALOGUE, parameter, example)) == []


@pytest.mark.parametrize("number", ["1.1.1.1.7.12.1", "1.2.1.1.2.12"])
def test_any_text_is_accepted_where_era_never_published_a_list(number):
    assert list(check_text(CATALOGUE, CATALOGUE[number], "Only by day")) == []
