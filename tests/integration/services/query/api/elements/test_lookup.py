from urllib.parse import quote

import pytest

from tests.harness.networks import dataset, point, section, track
from tests.harness.submitting import new_name, publish


@pytest.fixture(scope="module")
def ask(register):
    name = new_name()
    file = dataset(
        point("XT1 ", "Łódź Žabí"),
        point("XT 2/ä", "Old name", valid=("2026-01-01", "2026-12-31")),
        point("XT 2/ä", "New name", valid=("2027-01-01", "2027-12-31")),
        point("XT3"),
        section("XT1", "XT 2/ä", track("1 a/b"), line="L/1"),
        section("XT1", "XT3", track(valid=("2000-01-01", "2010-01-01"))),
    )
    publish(register.admin, name, file)
    return lambda path, **query: register.anonymous.get(path, params={"dataset": name, **query})


def test_a_look_up_forgives_padding_and_shows_the_id_as_submitted(ask):
    assert [item["id"] for item in ask("/operational-points/XT1").json()["items"]] == ["XT1 "]


def test_a_search_forgives_accents_and_letter_case(ask):
    assert [item["name"] for item in ask("/operational-points", q="LODZ zabi").json()["items"]] == [
        "Łódź Žabí"
    ]


@pytest.mark.parametrize(("day", "name"), [("2026-12-31", "Old name"), ("2027-01-01", "New name")])
def test_a_point_described_twice_has_one_hit_on_each_day(ask, day, name):
    answer = ask(f"/operational-points/{quote('XT 2/ä', safe='')}", on=day).json()
    assert [item["name"] for item in answer["items"]] == [name]


def test_lapsed_data_says_when_it_was_last_valid(ask):
    answer = ask("/operational-points", q="name", on="2030-01-01").json()
    assert (answer["total"], answer["other_days"]["last_valid_day"]) == (0, "2027-12-31")


def test_a_section_counts_while_one_of_its_tracks_is_valid(ask):
    assert [ask("/sections", on=day).json()["total"] for day in ("2010-01-01", "2010-01-02")] == [2, 1]


def test_awkward_ids_survive_a_look_up(ask):
    found = ask("/sections/lookup", line="L/1", start="XT1", end="XT 2/ä").json()["items"][0]
    assert found["track_ids"] == ["1 a/b"]


def test_pages_hold_each_item_once(ask, register):
    first = ask("/operational-points", limit=2, on="2026-06-01").json()
    second = register.anonymous.get(register.url + first["next"]).json()
    assert sorted(item["id"] for item in first["items"] + second["items"]) == ["XT 2/ä", "XT1 ", "XT3"]
    assert (second["total"], second["next"]) == (3, None)


@pytest.mark.parametrize("query", [{"on": "soon"}, {"cursor": "x"}, {"q": "a\0"}, {"colour": "red"}])
def test_a_bad_query_gets_a_problem(ask, query):
    response = ask("/sections", **query)
    assert (response.status_code, response.headers["content-type"]) == (422, "application/problem+json")
