"""A check's running time keeps to the speeds that it gives the driver."""

import pytest

from tests.harness.in_memory.restrictions import RestrictedRailway
from tests.harness.in_memory.routing import Railway
from tests.harness.networks import dataset, parameter, point, railway_line, section, track

FAST = {"max_speed_kmh": 200, "line_category": "D4"}


def limited(speed, *countries):
    return FAST | {"coded_restrictions": [{"max_speed_kmh": speed, "countries": countries}]}


@pytest.mark.parametrize(
    ("train", "minutes"),
    [
        (FAST, 10),
        (limited(30), 40),
        (limited(30, "AT"), 10),
        (limited(150), 10),
        ({"vehicles": [limited(60), limited(30), FAST]}, 40),
    ],
)
def test_the_lowest_authorised_speed_sets_the_time_where_it_holds(train, minutes):
    railway = Railway(XT=dataset(*railway_line("XTA", "XTB", "XTC", speed=120)))
    assert railway.check("XTA", "XTC", train).route.running_minutes == minutes


@pytest.mark.parametrize(
    ("stated", "vehicle"),
    [
        (parameter("IPP_LoadCap", "D4 60"), {}),
        (parameter("IPP_LoadCap", "D4 60"), {"load_table": [{"line_category": "D4", "payload_t": 60}]}),
        (
            parameter("ITP_CantDeficiency", "100"),
            {"running_pairs": [{"speed_kmh": 60, "cant_deficiency_mm": 130}]},
        ),
        (
            parameter("ECS_SystemType", "10")
            + parameter("ECS_VoltFreq", "DC30")
            + parameter("EPA_NumRaisedSpeed", "2 100 060"),
            {"energy_supply_systems": ["DC 3kV"], "own_power": False, "raised_pantographs": 1},
        ),
    ],
)
def test_a_condition_slows_only_its_own_section(stated, vehicle):
    sections = section("A", "B", track("1", stated, speed=120)), section("B", "C", track(speed=120))
    check = Railway(XT=dataset(*map(point, "ABC"), *sections)).check("A", "C", FAST | vehicle)
    assert {each.speed_limit_kmh for row in check.rows for each in row.stretches} == {None, 60}
    assert check.route.running_minutes == 10 + 5


def test_a_condition_on_both_sides_of_a_link_holds_on_it():
    slow = track("1", parameter("IPP_LoadCap", "D4 30"))
    link = section("B", "C", track(speed=None), nature="20")
    railway = Railway(XT=dataset(*map(point, "ABCD"), section("A", "B", slow), link, section("C", "D", slow)))
    assert railway.check("A", "D", FAST).route.running_minutes == 60


def test_a_temporary_restriction_counts_only_where_it_is_lower():
    railway = RestrictedRailway(*railway_line(*"AB"))
    railway.impose(0, 2, 20)
    railway.impose(2, 6, 60)
    assert railway.check("A", "B", limited(40)).route.running_minutes == 6 + 12
