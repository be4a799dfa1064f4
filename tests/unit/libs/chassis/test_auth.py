import pytest

from rinf_chassis.auth import country_of


@pytest.mark.parametrize(
    ("name", "country"), [("CZ", "CZ"), ("IT-0064", "IT"), ("CZECH", None), ("my-net", None)]
)
def test_a_name_gives_a_country_only_by_a_whole_prefix_in_capitals(name, country):
    assert country_of(name, {}) == country
