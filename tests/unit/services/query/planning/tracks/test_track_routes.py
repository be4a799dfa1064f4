"""Routes over linear elements."""

from datetime import date

import pytest

from rinf_chassis.http.problems import Problem
from tests.harness.builders.track_railways import (
    TrackPlan,
    at,
    elements,
    fork,
    on,
    passed,
    passing_loop,
    stretches,
    track,
)
from tests.harness.in_memory.restrictions import RestrictedRailway


def refusal(railway, *ends, **options):
    with pytest.raises(Problem) as raised:
        railway.route(*ends, **options)
    return raised.value.members["reason"], raised.value.members["point"].id, raised.value.detail


def two_sections():
    plan = TrackPlan(x=4000, y=4000).point("J", type="junction")
    return plan.section("AJ", track("1", on("x"))).section("JC", track("1", on("y")))


def test_the_path_names_each_stretch_and_track_and_the_legs_stay_those_of_the_sections():
    route = passing_loop().railway().route("C", "A")
    assert stretches(route) == [
        ("c", 200, 0),
        ("bc", 3600, 0),
        ("main", 600, 0),
        ("ab", 3600, 0),
        ("a", 400, 200),
    ]
    assert [(each["id"], each["tracks"], each["basis"]) for each in route.path.points] == [
        (id, ["1"], "topology") for id in "CBA"
    ]
    assert (passed(route), route.length_km, route.path.length_m, route.reversals) == ("CBA", 8, 8200, [])


def test_the_geometry_follows_the_track_and_each_leg_has_its_part():
    plan = two_sections().join("x> y>")
    plan.elements["x"]["geometry"] = "LINESTRING(6 49, 6.02 49.01, 6.05 49)"
    plan.elements["y"]["geometry"] = "LINESTRING(6.1 49, 6.07 48.99, 6.05 49)"
    path = plan.railway().route("A", "C").path
    assert path.geometry.coordinates == [(6, 49), (6.02, 49.01), (6.05, 49), (6.07, 48.99), (6.1, 49)]
    assert [leg["geometry_range"] for leg in path.legs] == [(0, 2), (2, 4)]


@pytest.mark.parametrize(
    ("navigability", "ways", "words"),
    [
        ("Both", {"AC", "CA"}, ""),
        ("AB", {"AC"}, "is navigable only the other way"),
        ("BA", {"CA"}, "is navigable only the other way"),
        ("None", set(), "is not navigable"),
    ],
)
def test_a_train_passes_only_the_way_that_a_relation_allows(navigability, ways, words):
    railway = two_sections().join("x> <y", navigability=navigability).railway()
    assert all(railway.route(*ends).length_km == 8 for ends in ways)
    for ends in {"AC", "CA"} - ways:
        reason, point, detail = refusal(railway, *ends)
        assert (reason, point) == ("no-connection", "J")
        assert "Net relation x1-0y" in detail
        assert words in detail


@pytest.mark.parametrize("lapsing", ["relation", "element"])
def test_what_has_lapsed_is_closed_and_is_not_taken_for_missing_data(lapsing):
    plan = two_sections().join("x> <y")
    (plan.relations["x> <y"] if lapsing == "relation" else plan.elements["y"])["valid_until"] = "2026-06-30"
    railway = plan.railway()
    assert railway.route("A", "C", on=date(2026, 6, 30)).length_km == 8
    reason, _, detail = refusal(railway, "A", "C", on=date(2026, 7, 1))
    assert reason == "no-connection"
    assert "not valid that day" in detail


def test_a_lapsed_track_is_closed_although_its_element_has_no_dates():
    plan = passing_loop()
    main, loop = plan.points["B"]["tracks"]
    main["valid_until"] = "2025-12-31"
    assert elements(plan.railway().route("A", "C")) == "a ab loop bc c"
    loop["valid_from"] = "2030-01-01"
    assert "The track on linear element loop is not valid that day" in refusal(plan.railway(), "A", "C")[2]
    plan = passing_loop()
    plan.sections["BC"]["valid_until"] = "2025-12-31"
    with pytest.raises(Problem, match="section B to C of line 1 has lapsed"):
        plan.railway().route("A", "C")


def test_a_point_that_is_placed_on_one_track_of_two_draws_no_train_onto_the_wrong_one():
    plan = (
        TrackPlan(up=4000, down=4000).point("A", references=at("up", 0)).point("B", references=at("up", 4000))
    )
    plan.section("AB", track("1", on("up"), direction="10"), track("2", on("down"), direction="20"))
    assert [plan.railway().route(*ends).legs[0].track for ends in ("AB", "BA")] == ["1", "2"]


def test_a_train_does_not_turn_at_a_switch_but_in_the_station_before_it():
    route = fork().railway().route("B", "C")
    assert (passed(route), route.length_km) == ("BJAJC", 16)
    [reversal] = route.reversals
    assert (reversal.point.id, reversal.after_leg, reversal.km) == ("A", 1, 8)
    assert (reversal.track, reversal.element, reversal.offset_m) == ("1", "a", 200)


@pytest.mark.parametrize(("type", "length"), [("junction", 400), ("switch", 400), ("station", 60)])
def test_there_is_no_reversal_on_the_open_line_or_next_to_a_switch(type, length):
    plan = fork().lay(a=length, stub=100).join("a> stub>").point("A", track("1", on("a")), type=type)
    reason, point, detail = refusal(plan.railway(), "B", "C")
    assert (reason, point) == ("no-connection", "J")
    assert "from linear element jb to jc, is not navigable" in detail


def test_a_halt_allows_a_reversal_only_at_the_end_of_the_line():
    plan = fork().point("A", track("1", on("a")), type="passenger stop")
    assert passed(plan.railway().route("B", "C")) == "BJAJC"
    assert refusal(plan.lay(onward=900).join("<a onward>").railway(), "B", "C")[0] == "no-connection"


def test_reversal_can_be_forbidden():
    assert refusal(fork().railway(), "B", "C", allow_reversal=False)[:2] == ("needs-reversal", "A")
    plan = fork().lay(bc=30000).join("<jb <jc", navigability="None").join("jb> <bc", "bc> jc>")
    railway = plan.section("BC", track("1", on("bc")), km=30, line="3").railway()
    assert [passed(railway.route("B", "C", allow_reversal=may)) for may in (True, False)] == ["BJAJC", "BC"]


def test_turning_back_on_a_section_without_topology_is_marked_and_can_be_forbidden_too():
    plan = TrackPlan().section("AB", track("1")).section("BV", track("1")).section("BC", track("1"), line="2")
    route = plan.railway().route("A", "C", via=["V"])
    assert (passed(route), route.path) == ("ABVBC", None)
    assert [(each.point.id, each.element) for each in route.reversals] == [("V", None)]
    assert refusal(plan.railway(), "A", "C", via=["V"], allow_reversal=False)[:2] == ("needs-reversal", "V")
    round_trip = plan.section("VC", track("1"), km=50, line="3").railway()
    assert passed(round_trip.route("A", "C", via=["V"], allow_reversal=False)) == "ABVC"


def test_a_via_point_is_passed_without_reversing_and_an_avoided_one_is_not():
    plan = (
        passing_loop()
        .lay(ac=9000)
        .join("a> <ac", "ac> <c")
        .section("AC", track("1", on("ac")), km=9, line="2")
    )
    railway = plan.railway()
    assert passed(railway.route("A", "C", avoid=["B"])) == "AC"
    assert [passed(each) for each in [railway.route("A", "C", via=["B"])]] == ["ABC"]
    assert [each.length_km for each in railway.route("A", "C", alternatives=3).alternatives][:1] == [9]
    assert refusal(passing_loop().railway(), "A", "C", avoid=["B"])[:2] == ("avoided-points", "B")


@pytest.mark.parametrize("drawn_backwards", [False, True])
def test_each_direction_keeps_to_its_own_track_however_the_references_run(drawn_backwards):
    first = on("up", start=4000, end=0) if drawn_backwards else on("up")
    plan = (
        TrackPlan(a=400, up=4000, down=3990, b=400)
        .join("a> <up", "a> down>", "up> <b", "<down <b")
        .point("A", track("1", on("a")))
        .point("B", track("1", on("b")))
        .section("AB", track("1", first, direction="10"), track("2", on("down"), direction="20"))
    )
    for direction in ("any", "normal"):
        legs = [plan.railway().route(*ends, direction=direction).legs[0] for ends in ("AB", "BA")]
        assert [(leg.track, leg.against_normal_direction) for leg in legs] == [("1", False), ("2", False)]
    plan.join("up> <b", navigability="None")
    assert plan.railway().route("A", "B").legs[0].against_normal_direction
    with pytest.raises(Problem, match="against the normal running direction"):
        plan.railway().route("A", "B", direction="normal")


@pytest.mark.parametrize("middle", [{"references": at("long", 3000)}, {}])
def test_one_track_through_several_sections_is_divided_at_their_points(middle):
    plan = TrackPlan(long=8000).point("A", references=at("long", 0)).point("C", references=at("long", 8000))
    plan.point("B", **middle).section("AB", track("1", on("long")), km=3).section(
        "BC", track("1", on("long")), km=5
    )
    railway = plan.railway()
    assert stretches(railway.route("C", "A")) == [("long", 8000, 3000), ("long", 3000, 0)]
    assert stretches(railway.route("B", "C")) == [("long", 3000, 8000)]


def test_a_route_may_end_at_a_halt_inside_a_section_or_on_no_section():
    plan = passing_loop().point("H", type="passenger stop", references=at("bc", 1000))
    plan.lay(spur=700).join("c> <spur").point("D", track("1", on("spur")), type="depot or workshop")
    railway = plan.railway()
    assert [(leg.to.id, leg.covers, leg.length_km) for leg in railway.route("A", "H").legs] == [
        ("B", "section", 4),
        ("H", "part", 1),
    ]
    route = railway.route("H", "D")
    assert [(leg.covers, leg.section.line, leg.length_km) for leg in route.legs] == [
        ("part", "1", 2.6),
        ("no_section", "", 0.75),
    ]
    assert any("no section of line" in warning for warning in route.warnings)


def test_a_siding_is_taken_only_where_no_running_track_leads_through():
    plan = passing_loop().lay(main=900)
    plan.point("B", track("1", on("main")), sidings=[track("9", on("loop"), manager="0099")])
    assert elements(plan.railway().route("A", "C")) == "a ab main bc c"
    plan.join("ab> <main", navigability="None")
    assert plan.railway().route("A", "C").path.points[1]["tracks"] == ["9"]


def test_a_restriction_slows_or_closes_a_track_on_linear_elements():
    plan = passing_loop()
    for km, id in enumerate("ABC"):
        plan.points[id]["railway_locations"] = [{"line": "1", "km": 4 * km}]
    railway = RestrictedRailway(file=plan.file())
    railway.impose(5, 6, 20)
    assert [
        [(each.from_m, each.to_m) for each in leg.speed_restrictions] for leg in railway.route("C", "A").legs
    ] == [
        [(2000, 3000)],
        [],
    ]
    railway.impose(5, 6, 0, direction="forward")
    assert railway.route("C", "A").length_km == 8
    with pytest.raises(Problem, match="closed track"):
        railway.route("A", "C")


def test_a_section_far_longer_than_its_track_is_pointed_out():
    route = two_sections().join("x> <y").section("AJ", track("1", on("x")), km=4000).railway().route("A", "C")
    assert route.length_km == 4004
    assert any("ten times" in warning for warning in route.warnings)
