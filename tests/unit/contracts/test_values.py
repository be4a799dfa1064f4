from datetime import date

import pytest

from rinf_contracts.values import possible_dates, read_date, read_number


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("+290", 290),
        ("060", 60),
        ("12,5", 12.5),
        (" -0.5 ", -0.5),
        (f"0.{'0' * 200}1", 0),
        ("1,2,3", None),
        ("nan", None),
        ("", None),
    ],
)
def test_numbers_are_read_as_people_write_them(text, number):
    assert read_number(text) == number


@pytest.mark.parametrize(
    "text",
    ["2024-03-25", "2024-03-25+01:00", "2024-03-25T00:00:00", "25.3.2024", "25. 3. 2024", "25/03/2024", "3/25/2024",
     "2024/03/25", "20240325", "25-Mar-2024", "March 25, 2024"],
)  # fmt: skip
def test_dates_are_read_in_any_spelling_that_has_one_meaning(text):
    assert read_date(text) == date(2024, 3, 25)


def test_a_date_with_two_meanings_is_not_guessed():
    assert read_date("01/02/2024") is None
    assert possible_dates("01/02/2024") == (date(2024, 2, 1), date(2024, 1, 2))
