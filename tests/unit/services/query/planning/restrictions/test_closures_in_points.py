"""What restrictions on the tracks of a point do to routes and checks."""

import pytest

from rinf_chassis.http.problems import Problem
from rinf_contracts.vehicles import Train
from rinf_query.planning.saved_routes.standings import StandingFinder
from tests.harness.builders.track_railways import ELECTRIC, UNWIRED, TrackPlan, on, passing_loop, track
from tests.harness.in_memory.areas import check_area
from tests.harness.in_memory.restrictions import RestrictedRailway
from tests.harness.in_memory.updates import Network

COACH = {"carries_passengers": True, "platform_heights": [760]}


def station(*tracks, **rest):
    """A - B - C, with no linear elements."""
    return TrackPlan().point("B", *tracks, **rest).section("AB", track("1")).section("BC", track("1"))


def connected(*tracks, over):
    lines = [{"line": "1", "start": start, "end": end, "track": "1"} for start, end in ("AB", "BC")]
    return station(
        *tracks, connections=[{"id": id + e["end"], "from": id, "to": e} for id in over for e in lines]
    )


def outcome(railway, row="energy_supply", train=ELECTRIC, **options):
    return next(each.outcome for each in railway.check("A", "C", train, **options).rows if each.id == row)


def refusal(railway, *ends):
    with pytest.raises(Problem) as raised:
        railway.check(*ends, ELECTRIC)
    members = raised.value.members
    return members["reason"], members["point"].id, members["speed_restriction"]


@pytest.mark.parametrize(
    "plan",
    [
        station(track("1"), track("2", (), UNWIRED)),
        connected(track("1"), track("2", (), UNWIRED), over="12"),
        passing_loop(loop=UNWIRED),
    ],
    ids=["plain", "connections", "topology"],
)
def test_with_its_only_wired_track_closed_a_station_does_not_suit_an_electric_train(plan):
    railway = RestrictedRailway(file=plan.file())
    assert outcome(railway) == "compatible"
    railway.close("B", "1")
    assert outcome(railway) == "incompatible"
    area = check_area(railway, ELECTRIC, depot="A", restrictions=railway._journey("A", "C", {}).restrictions)
    assert area.check.reach.not_incompatible.length_km < 8
    railway.close("B", "2")
    assert refusal(railway, "A", "C") == refusal(railway, "B", "A") == ("closed-track", "B", "R1")


@pytest.mark.parametrize(
    "plan",
    [connected(track("1"), track("2"), over="1"), passing_loop().join("ab> <loop", navigability="None")],
    ids=["connections", "topology"],
)
def test_an_open_track_that_the_train_cannot_reach_does_not_help(plan):
    railway = RestrictedRailway(file=plan.file())
    railway.close("B", "1")
    assert refusal(railway, "A", "C") == ("closed-track", "B", "R1")


def test_the_train_takes_the_open_track_and_is_told_of_the_closed_one():
    railway = RestrictedRailway(file=passing_loop().file())
    railway.close("B", "1", starts_at="2026-06-01T23:00+02:00", ends_at="2026-06-02T04:00+02:00")
    check = railway.check("A", "C", ELECTRIC)
    assert check.route.path.points[1]["tracks"] == ["2"]
    assert (
        "Keep off the tracks of restriction R1: closed (0 km/h) in point B, track 1, "
        "from 2026-06-01 21:00 UTC to 2026-06-02 02:00 UTC."
    ) in [each.text for each in check.next_steps.conditions]


def test_the_platform_of_a_closed_track_does_not_count():
    platform = {"id": "P", "manager": "0099", "parameters": {"IPL_Height": "760"}}
    railway = RestrictedRailway(file=station(track("1", platforms=[platform]), track("2")).file())

    def in_b():
        [row] = (
            each for each in railway.check("A", "C", COACH, stops=["B"]).rows if each.id == "platform_height"
        )
        return next(each.outcome for each in row.stretches if each.from_km <= 4 <= each.to_km)

    assert in_b() == "compatible"
    railway.close("B", "1")
    assert in_b() == "unknown"


def test_a_closed_halt_inside_a_section_closes_the_way():
    plan = passing_loop().point("H", track("1", on("bc", start=900, end=1100)))
    railway = RestrictedRailway(file=plan.file())
    railway.close("H", "1")
    assert refusal(railway, "A", "C") == ("closed-track", "H", "R1")


def test_a_closed_siding_leaves_the_running_track_of_the_same_id_open():
    railway = RestrictedRailway(file=station(track("1"), sidings=[track("1", manager="0099")]).file())
    railway.close("B", sidings=["1"])
    assert outcome(railway) == "compatible"


def test_a_route_goes_round_a_closed_point_that_describes_no_track():
    plan = station().section("AC", track("1"), km=30, line="2")
    railway = RestrictedRailway(file=plan.file())
    railway.close("B")
    assert railway.route("A", "C").length_km == 30


def test_a_closure_leaves_alone_another_dataset_that_describes_the_point_itself():
    railway = RestrictedRailway(file=station(track("1")).file())
    railway.add(
        "XU", Network(TrackPlan().section("DB", track("1")).section("BE", track("1")).file()).elements
    )
    railway.close("B")
    assert railway.route("D", "E").length_km == 8
    assert refusal(railway, "D", "C") == ("closed-track", "B", "R1")


def test_a_watched_route_notes_a_slow_station_track():
    railway = RestrictedRailway(file=station(track("1")).file())
    railway.close("B", "1", speed=30)
    standing, _ = StandingFinder(railway._journey("A", "C", {})).find(Train.model_validate(ELECTRIC), ())
    assert [(each.speed_kmh, each.extent) for each in standing.way.speed_restrictions] == [
        (30, "point B, track 1")
    ]


def test_a_closed_station_track_stays_closed_under_a_new_id():
    railway = RestrictedRailway(file=station(track("1"), track("2", (), UNWIRED)).file())
    railway.close("B", "1")
    railway.publish(file=station(track("I"), track("2", (), UNWIRED)).file())
    assert outcome(railway) == "incompatible"
    assert any("R1 may apply too" in each for each in railway.route("A", "C").warnings)
