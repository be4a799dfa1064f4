import pytest

from rinf_contracts.catalogue import ValueType, load_catalogue

CATALOGUE = load_catalogue()
LISTS = CATALOGUE.code_lists


def test_the_lists_are_exactly_those_that_parameters_name():
    assert set(LISTS) == {parameter.code_list for parameter in CATALOGUE.parameters} - {None}


def test_every_coded_parameter_has_a_list():
    assert [p.number for p in CATALOGUE.parameters if p.type is ValueType.CODE and not p.code_list] == []


def test_each_code_has_a_label_and_is_found_by_its_own_text():
    for codes in LISTS.values():
        for code in codes.codes:
            assert code.code and code.label and codes.get(code.code) is code, (codes.name, code)


@pytest.mark.parametrize(
    ("name", "text", "label"),
    [
        ("gaugings", "50", "DE3"),
        ("national-gauges", "50", "PTb"),
        ("national-gauges", "180", "FS"),
        ("multinational-gauges", "10", "G2"),
        ("etcs-system-compatibilities", "283", "ESC-LU-01-RFN"),
        ("train-protection-legacy-systems", "2", "ASFA"),
        ("legacy-radio-systems", "N", "no"),
    ],
)
def test_a_code_means_what_national_files_mean_by_it(name, text, label):
    assert LISTS[name].get(text).label == label


@pytest.mark.parametrize("text", ["", "0", "1435", "3 0"])
def test_what_is_no_code_is_not_read_as_one(text):
    assert LISTS["nominal-track-gauges"].get(text) is None


def test_a_code_is_found_by_the_label_of_either_vocabulary():
    assert [LISTS["etcs-infills"].find(label).code for label in ("loop", "Euroloop")] == ["20", "20"]


def test_a_code_has_a_concept_only_in_the_vocabularies_that_know_it():
    levels, concepts = LISTS["etcs-levels"], "http://data.europa.eu/949/concepts/etcs-levels/"
    assert (levels.get("30").iri, levels.get("30").iri_3_1) == (f"{concepts}rinf/30", f"{concepts}30")
    assert (levels.get("70").iri, levels.get("70").iri_3_1) == (None, f"{concepts}70")
