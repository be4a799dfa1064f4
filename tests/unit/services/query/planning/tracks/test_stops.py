"""A train's platforms and stabling are checked wherever it stops."""

import pytest

from rinf_chassis.http.problems import Problem
from rinf_query.planning.routes.stops import pinned_points
from tests.harness.builders.track_railways import TrackPlan, on, passing_loop, track

COACH = {"carries_passengers": True, "platform_heights": [550], "length_m": 200}


def platform(height="550", length=300, references=()):
    parameters = {"IPL_Height": height, "IPL_Length": length}
    return {"id": "1", "manager": "0099", "parameters": parameters, "references": list(references)}


def in_b(check, id="platform_height"):
    """The outcome of a row in the point B, or None if the row is not checked there."""
    row = next(row for row in check.rows if row.id == id)
    km = check.route.legs[0].cumulative_km
    return next((each.outcome for each in row.stretches if each.from_km <= km <= each.to_km), None)


def line(*tracks, **more):
    return TrackPlan().section("AB", track("1")).section("BC", track("1")).point("B", *tracks, **more)


def test_a_platform_counts_where_the_train_stops_and_not_where_it_passes():
    railway = line(track("1", platforms=[platform("760", 150)])).railway()
    assert in_b(railway.check("A", "C", COACH)) is None
    check = railway.check("A", "C", COACH, stops=["B"])
    assert (in_b(check), in_b(check, "length")) == ("restricted", "restricted")
    assert [point.id for point in check.route.stops] == ["B"]
    assert [each.extents[0].from_id for each in check.next_steps.conditions] == ["B", "B"]


def test_a_stop_without_a_platform_is_open_for_passengers():
    assert in_b(line(track("1")).railway().check("A", "C", COACH, stops=["B"])) == "unknown"


def test_the_sidings_of_a_stop_are_checked_for_stabling():
    siding = {"id": "9", "manager": "0099", "parameters": {"IPP_Length": 150}}
    railway = line(track("1"), sidings=[siding]).railway()
    freight = {"carries_passengers": False, "length_m": 200}
    assert in_b(railway.check("A", "C", freight), "length") is None
    assert in_b(railway.check("A", "C", freight, stops=["B"]), "length") == "restricted"


def test_only_the_platform_that_connections_lead_to_counts():
    lines = [{"line": "1", "start": start, "end": end, "track": "1"} for start, end in ("AB", "BC")]
    connections = [{"id": id + each["end"], "from": id, "to": each} for id in "12" for each in lines]
    tracks = track("1", platforms=[platform("760")]), track("2", platforms=[platform()])
    check = line(*tracks, connections=connections).railway().check("A", "C", COACH, stops=["B"])
    assert (in_b(check), check.route.legs[0].point_tracks) == ("compatible", ["2"])
    check = line(*tracks, connections=connections[:2]).railway().check("A", "C", COACH, stops=["B"])
    assert (in_b(check), check.route.legs[0].point_tracks) == ("restricted", ["1"])


def test_the_train_takes_the_loop_for_its_platform_if_it_can_reach_it():
    plan = passing_loop().point("B", track("1", on("main")), track("2", on("loop"), platforms=[platform()]))
    assert plan.railway().check("A", "C", COACH).route.path.points[1]["tracks"] == ["1"]
    check = plan.railway().check("A", "C", COACH, stops=["B"])
    assert (in_b(check), check.route.path.points[1]["tracks"]) == ("compatible", ["2"])
    plan.join("ab> <loop", "loop> <bc", navigability="None")
    assert in_b(plan.railway().check("A", "C", COACH, stops=["B"])) == "unknown"


def test_stops_steer_a_route_unless_via_does():
    plan = line(track("1")).section("AD", track("1")).section("DE", track("1")).section("EC", track("1"))
    railway = plan.railway()
    assert [leg.to.id for leg in railway.route("A", "C", stops=["E"]).legs] == ["D", "E", "C"]
    assert [point.id for point in railway.route("A", "C", via=["D"], stops=["E"]).stops] == ["E"]
    with pytest.raises(Problem, match="does not pass the stop"):
        railway.route("A", "C", via=["D"], stops=["B"])


def test_a_via_point_that_is_an_end_still_keeps_the_stops_from_steering_once_pinned():
    railway = line(track("1")).railway()
    assert pinned_points(railway._journey("A", "C", {"via": ["A"], "stops": ["B"]}))["via"] == ["A"]
    assert pinned_points(railway._journey("A", "C", {"stops": ["B"]}))["via"] == []
