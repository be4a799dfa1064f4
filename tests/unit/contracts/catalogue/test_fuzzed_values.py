"""The shapes of text that strain a parser, given to a parameter of every type."""

import pytest

from rinf_contracts.catalogue import ValueType, load_catalogue
from rinf_contracts.network import Entry
from rinf_contracts.values import read_date, read_number

CATALOGUE = load_catalogue()
OF_TYPE = {parameter.type: parameter for parameter in CATALOGUE.parameters}
FORMS = ("{}", "90 {}", "+3.8({})", "2 {} 160", "600+{}", "POINT (4 {})", "length {} + Y + N", "2024-01-{}")
# Each gets past a careless `isdigit`, `int` or `float`.
NO_NUMBERS = (
    "9" * 5000,
    "9" * 400,
    "²",
    "①",
    "nan",
    "inf",
    "1e999",
    "\0",
    "(" * 2000,
    "-",
    "1," * 1500 + "x",
)


@pytest.mark.parametrize("text", NO_NUMBERS, ids=lambda text: ascii(text[:8]))
def test_what_only_looks_like_a_number_is_no_number_and_no_date(text):
    assert (read_number(text), read_date(text), read_date(f"2024-01-{text}")) == (None, None, None)


@pytest.mark.parametrize("type", sorted(OF_TYPE.keys() - {ValueType.DOCUMENT, ValueType.TEXT}))
def test_a_value_with_a_false_number_has_no_reading_and_is_shown_as_submitted(type):
    parameter = OF_TYPE[type]
    for text in (form.format(number) for form in FORMS for number in NO_NUMBERS):
        entry = Entry(parameter.number, "Y", text)

        assert CATALOGUE.read_entry(parameter, entry) is None, text[:40]
        assert CATALOGUE.to_submitted(parameter, text) is None, text[:40]
        assert CATALOGUE.in_words(parameter, entry) == text


def test_a_long_gradient_profile_is_read_whole_and_written_back():
    parameter = OF_TYPE[ValueType.GRADIENT_PROFILE]
    text = ",".join(f"+1.5(+{kilometre}.5)" for kilometre in range(1, 1501))

    assert len(CATALOGUE.read(parameter, text).gradients) == 1500
    assert CATALOGUE.to_submitted(parameter, text) == text
