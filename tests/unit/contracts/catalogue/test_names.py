import re

from rinf_contracts.catalogue import load_catalogue

PARAMETERS = load_catalogue().parameters


def test_every_parameter_in_force_has_a_czech_name():
    assert [p.number for p in PARAMETERS if not p.retired and "cs" not in p.names] == []


def test_the_parameters_of_2014_are_named_in_three_languages():
    named = [p for p in PARAMETERS if {"sk", "hu", "pl"} <= p.names.keys()]
    assert len(named) == 171
    assert {p for p in PARAMETERS if p.retired} <= set(named)


def test_a_name_is_that_of_the_law():
    assert load_catalogue()["1.1.1.1.2.5"].names == {
        "cs": "Maximální povolená rychlost",
        "sk": "Maximálna povolená rýchlosť",
        "hu": "Legnagyobb megengedett sebesség",
        "pl": "Maksymalna dozwolona prędkość",
    }


def test_no_name_has_a_broken_word_or_a_footnote_mark():
    assert [name for p in PARAMETERS for name in p.names.values() if re.search(r"\w- |\(\d\)|  ", name)] == []
