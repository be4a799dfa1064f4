"""What restrictions do to routes."""

from datetime import date

import pytest

from rinf_chassis.http.problems import Problem
from rinf_query.api.reports.route_book import route_book, route_book_data
from tests.harness.in_memory.restrictions import RestrictedRailway
from tests.harness.networks import point, railway_line, section, track


def met(route):
    return [
        [(each.speed_kmh, each.from_m, each.to_m) for each in leg.speed_restrictions] for leg in route.legs
    ]


def with_bypass():
    """A to C is 20 km by B, and 30 km by D, all at 100 km/h."""
    bypass = section("A", "D", line="2", length=15), section("D", "C", line="2", length=15)
    return RestrictedRailway(*railway_line(*"ABC"), point("D", line="2"), *bypass)


def test_a_leg_shows_the_restrictions_of_its_direction_and_day():
    railway = RestrictedRailway(*railway_line(*"ABC"))
    railway.impose(8, 13, direction="backward", valid_until="2026-06-02")
    assert met(railway.route("A", "C")) == [[], []]
    assert met(railway.route("C", "A", on=date(2026, 6, 2))) == [[(50, 7000, 10000)], [(50, 0, 2000)]]
    assert met(railway.route("C", "A", on=date(2026, 6, 3))) == [[], []]


def test_the_lowest_of_overlapping_speeds_sets_the_time_and_none_raises_it():
    railway = RestrictedRailway(*railway_line(*"AB"))
    railway.impose(0, 6, 50)
    railway.impose(4, 8, 20)
    railway.impose(0, 10, 160)
    assert railway.route("A", "B").running_minutes == pytest.approx(60 * (4 / 50 + 4 / 20 + 2 / 100))


@pytest.mark.parametrize(("to_km", "by_way_of"), [(9.9, "B"), (10.1, "D")])
def test_the_fastest_route_goes_round_once_that_saves_time(to_km, by_way_of):
    railway = with_bypass()
    railway.impose(0, to_km, 50)
    assert railway.route("A", "C", by="fastest").legs[0].to.id == by_way_of
    assert railway.route("A", "C").legs[0].to.id == "B"


def test_0_kmh_closes_the_track_in_that_direction_only():
    railway = with_bypass()
    railway.impose(1, 1.1, 0, direction="forward")
    assert (railway.route("A", "C").length_km, railway.route("C", "A").length_km) == (30, 20)


@pytest.mark.parametrize("speed", [0, 50])
def test_a_train_takes_the_track_that_is_free(speed):
    railway = RestrictedRailway(point("A"), point("B", km=10), section("A", "B", track("1"), track("2")))
    railway.impose(1, 2, speed, tracks=["1"])
    assert railway.route("A", "B").legs[0].track == "2"
    assert railway.check("A", "B", {"vehicles": [{}]}).route.legs[0].track == "2"


def test_where_every_way_is_closed_the_answer_names_the_restriction():
    railway = RestrictedRailway(*railway_line(*"ABC"))
    railway.impose(11, 12, 0)
    with pytest.raises(Problem, match="R1 sets 0 km/h on the section B to C"):
        railway.route("A", "C")


def test_a_restriction_whose_section_was_split_is_warned_of_until_it_is_placed_again():
    railway = RestrictedRailway(*railway_line(*"AB"))
    railway.impose(1, 2)
    railway.publish(
        point("A"),
        point("M", km=5),
        point("B", km=10),
        section("A", "M", length=5),
        section("M", "B", length=5),
    )
    assert "R1 may apply too" in railway.route("A", "B").warnings[0]
    railway.ask("amend", "R1", line="1")
    assert met(railway.route("A", "B")) == [[(50, 1000, 2000)], []]


def test_the_route_book_has_a_row_for_each():
    railway = RestrictedRailway(*railway_line(*"AB"))
    railway.impose(1, 2.5, note="Weak culvert", long_term=True)
    assert (
        "50 km/h from 7,500 m to 9,000 m after Station B · R1, km 1.000 to km 2.500 "
        "· until lifted · long-term · Weak culvert"
    ) in repr(route_book(route_book_data(railway.route("B", "A"))))


def test_a_check_gives_the_driver_a_restriction_once_with_its_whole_extent():
    railway = RestrictedRailway(*railway_line(*"ABCD"))
    railway.impose(4, 25, 10)
    conditions = railway.check("D", "A", {"max_speed_kmh": 80}).next_steps.conditions
    assert [(each.row, each.text.split(" (")[0]) for each in conditions] == [
        (None, "Run at no more than 10 km/h")
    ]
    assert [(each.from_km, each.to_km, each.from_id, each.to_id) for each in conditions[0].extents] == [
        (5, 26, "D", "A")
    ]


@pytest.mark.parametrize(
    ("top_speed", "hours"), [(160, 4 / 60 + 6 / 100), (80, 4 / 60 + 6 / 80), (40, 10 / 40)]
)
def test_the_running_time_keeps_to_the_trains_top_speed(top_speed, hours):
    railway = RestrictedRailway(*railway_line(*"AB"))
    railway.impose(0, 4, 60)
    route = railway.check("A", "B", {"max_speed_kmh": top_speed}).route
    assert route.running_minutes == pytest.approx(60 * hours)
