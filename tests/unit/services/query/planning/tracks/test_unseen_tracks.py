"""A row is never compatible because the path misses a track that the train has to use, or may have to."""

import pytest

from tests.harness.builders.track_railways import (
    ELECTRIC,
    UNWIRED,
    WIRED,
    TrackPlan,
    at,
    elements,
    on,
    passing_loop,
    stretches,
    track,
)
from tests.harness.in_memory.routing import Railway

UNIT = {**ELECTRIC, "fire_category": "A", "gauges": ["GB"], "track_gauges": [1435]}
TUNNEL = {"id": "T", "parameters": {"1.2.1.0.5.7": "B"}}
BOTH_WAYS = pytest.mark.parametrize("ends", ["AZ", "ZA"])


def outcome(check, id="energy_supply"):
    return next(row.outcome for row in check.rows if row.id == id)


def in_point(check, point, id):
    [row] = [row for row in check.rows if row.id == id]
    return next(s for s in row.stretches if s.where == "points" and s.from_id <= point <= s.to_id)


def warns(check, words):
    return any(words in warning for warning in check.route.warnings)


def ending(*tracks, **rest):
    """A line from A, whose topology ends in E with two elements in a row."""
    plan = TrackPlan(ae=4000, near=300, far=200).join("ae> <near", "near> <far")
    return plan.point("E", *tracks, **rest).section("AE", track("1", on("ae")))


@BOTH_WAYS
@pytest.mark.parametrize(("supply", "expected"), [(WIRED, "compatible"), (UNWIRED, "incompatible")])
@pytest.mark.parametrize("beyond", ["no topology", "another manager"])
def test_the_path_runs_to_the_open_end_of_the_topology(ends, supply, expected, beyond):
    plan = ending(track("1", on("near")), track("2", on("far"), supply))
    if beyond == "no topology":
        railway = plan.section("EZ", track("1")).railway()
    else:
        other = TrackPlan(ez=3000).point("E", references=at("ez", 0)).section("EZ", track("1", on("ez")))
        railway = Railway(XA=plan.file(), XB=other.file())
    check = railway.check(*ends, UNIT)
    assert (outcome(check), check.route.reversals) == (expected, [])
    assert (("far", 0, 200) if ends == "AZ" else ("far", 200, 0)) in stretches(check.route)


@BOTH_WAYS
def test_a_tunnel_just_before_the_open_end_counts(ends):
    tunnel = TUNNEL | {"references": on("far", start=150, end=200)}
    plan = ending(track("1", on("near", "far"), tunnels=[tunnel])).section("EZ", track("1"))
    assert outcome(plan.railway().check(*ends, UNIT), "tunnel_fire") == "incompatible"


def test_a_route_still_ends_in_the_middle_of_a_track():
    route = ending(track("1", on("near")), track("2", on("far"))).railway().route("A", "E")
    assert stretches(route)[-1] == ("near", 0, 150)


def test_an_open_end_that_can_only_be_reached_one_way_does_not_bar_the_other():
    plan = ending(track("1", on("near")), track("2", on("far"), UNWIRED)).section("EZ", track("1"))
    railway = plan.join("near> <far", navigability="AB").railway()
    assert [outcome(railway.check(*ends, UNIT)) for ends in ("AZ", "ZA")] == ["incompatible", "unknown"]


def test_managers_hand_over_at_the_stated_place_of_their_border_point():
    west = ending(track("1", on("near", "far")), type="border point", references=at("near", 100))
    east = TrackPlan(ez=3000).point("E", references=at("ez", 0)).section("EZ", track("1", on("ez")))
    route = Railway(XA=west.file(), XB=east.file()).route("A", "Z")
    assert stretches(route) == [("ae", 0, 4000), ("near", 0, 100), ("ez", 0, 3000)]


def test_a_siding_beyond_the_last_running_track_may_be_the_way_out():
    plan = ending(track("1", on("near")), sidings=[track("9", on("far"), UNWIRED, manager="0099")])
    check = plan.section("EZ", track("1")).railway().check("A", "Z", UNIT)
    assert (outcome(check), elements(check.route)) == ("unknown", "ae near")


@pytest.mark.parametrize(("supply", "expected"), [(WIRED, "compatible"), (UNWIRED, "unknown")])
def test_where_a_branch_leaves_the_topology_unseen_any_track_may_be_needed(supply, expected):
    railway = passing_loop(loop=supply).section("BZ", track("1"), line="2").railway()
    assert [outcome(railway.check(*ends, UNIT)) for ends in ("AZ", "ZA", "BZ")] == [expected] * 3


def test_a_tunnel_off_the_path_is_in_doubt_where_a_branch_leaves_unseen():
    plan = passing_loop().section("BZ", track("1"), line="2")
    plan.point("B", track("1", on("main"), tunnels=[TUNNEL | {"references": on("main", start=500, end=600)}]))
    assert outcome(plan.railway().check("A", "Z", UNIT), "tunnel_fire") == "unknown"


def test_tracks_without_a_place_lead_round_no_track_that_fails():
    plan = passing_loop(main=UNWIRED).join("ab> <loop", "loop> <bc", navigability="None")
    for ends in ("AB", "BC"):
        plan.section(ends, track("1", on(ends.lower())), track("2"))
    assert outcome(plan.railway().check("A", "C", UNIT)) == "unknown"


@pytest.mark.parametrize(("loop", "expected"), [(WIRED, "compatible"), (UNWIRED, "unknown")])
def test_a_point_whose_tracks_the_path_misses_is_in_doubt_if_none_suits(loop, expected):
    check = passing_loop(UNWIRED, loop).join("ab> <bc").railway().check("A", "C", UNIT)
    assert (outcome(check), elements(check.route)) == (expected, "a ab bc c")
    assert warns(check, "none of their running tracks, although those have a place: 1. The first is B")


@pytest.mark.parametrize(
    ("running", "siding", "expected"),
    [(UNWIRED, WIRED, "incompatible"), (WIRED, UNWIRED, "unknown"), (WIRED, None, "compatible")],
)
@pytest.mark.parametrize("ends", ["AC", "AB"])
def test_of_a_running_track_and_a_siding_with_one_extent_the_running_track_counts(
    running, siding, expected, ends
):
    plan = passing_loop().join("ab> <loop", "loop> <bc", navigability="None")
    plan.point("B", track("1", on("main"), running), sidings=[track("9", on("main"), siding, manager="0099")])
    assert outcome(plan.railway().check(*ends, UNIT)) == expected


@pytest.mark.parametrize(("supply", "expected"), [(WIRED, "compatible"), (UNWIRED, "unknown")])
def test_tracks_that_have_the_very_same_extent_must_agree(supply, expected):
    station = passing_loop().point("C", track("1", on("c")), track("2", on("c"), supply))
    line = passing_loop().section("BC", track("1", on("bc")), track("2", on("bc"), supply))
    assert [outcome(plan.railway().check("A", "C", UNIT)) for plan in (station, line)] == [expected] * 2


def with_other(name, references, **rest):
    plan = passing_loop()
    plan.others["other_elements"] = [{"id": "x", "class": name, "references": references, **rest}]
    return plan


@pytest.mark.parametrize(
    ("name", "supply", "fire"),
    [
        ("RunningTrack", "unknown", "unknown"),
        ("http://data.europa.eu/949/Track", "unknown", "unknown"),
        ("Siding", "unknown", "unknown"),
        ("Tunnel", "compatible", "unknown"),
        ("PlatformEdge", "compatible", "not_applicable"),
    ],
)
def test_a_track_or_tunnel_of_no_point_or_section_is_unknown(name, supply, fire):
    railway = with_other(name, on("bc", start=100, end=300)).railway()
    check = railway.check("A", "C", UNIT)
    assert (outcome(check), outcome(check, "tunnel_fire")) == (supply, fire)
    assert warns(check, "belong to no point or section") == (fire == "unknown")
    assert outcome(railway.check("A", "B", UNIT), "tunnel_fire") == "not_applicable"


def test_a_stray_track_alone_on_its_element_is_not_called_missing():
    plan = with_other("RunningTrack", on("bc", start=3000, end=3600))
    check = plan.section("BC", track("1", on("bc", end=3000))).railway().check("A", "C", UNIT)
    reasons = [each.reason for each in check.rows[20].stretches if each.outcome == "unknown"]
    assert reasons == ["The track x belongs to no point or section, so its values are not read."]
    assert not warns(check, "No track is described")


def test_the_train_keeps_off_a_stray_track_if_it_can():
    check = with_other("RunningTrack", on("main")).railway().check("A", "C", ELECTRIC)
    assert (outcome(check), elements(check.route)) == ("compatible", "a ab loop bc c")


@pytest.mark.parametrize(
    ("vehicle", "expected"),
    [(UNIT, "unknown"), ({"hauled": True, "carries_passengers": False}, "not_applicable")],
)
def test_where_no_track_lies_there_may_be_a_tunnel(vehicle, expected):
    plan = passing_loop().section("BC", track("1", on("bc", end=3000)))
    assert outcome(plan.railway().check("A", "C", vehicle), "tunnel_fire") == expected


@pytest.mark.parametrize(
    ("stated", "expected"), [({}, "unknown"), ({"1.1.1.1.3.1.1": "GC", "1.1.1.1.4.1": "1435"}, "compatible")]
)
def test_a_siding_on_the_path_must_state_its_gauges(stated, expected):
    gauges = {"1.2.1.0.3.4": "GC", "1.2.1.0.4.1": "1435"}
    plan = passing_loop().join("ab> <main", navigability="None")
    siding = track("9", on("loop"), manager="0099", parameters=stated)
    plan.point("B", track("1", on("main"), parameters=gauges), sidings=[siding])
    check = plan.railway().check("A", "C", UNIT, allow_reversal=False)
    assert [in_point(check, "B", id).outcome for id in ("gauge", "track_gauge")] == [expected] * 2
