"""A check reads every track that the train runs on."""

import pytest

from tests.harness.builders.track_railways import (
    ELECTRIC,
    UNWIRED,
    WIRED,
    TrackPlan,
    at,
    elements,
    fork,
    on,
    passing_loop,
    track,
)

PASSENGERS = {"carries_passengers": True, "platform_heights": [550], "fire_category": "A"}


def found(check, id="energy_supply"):
    """The outcome of a row, and the points of its stretches that have it."""
    row = next(row for row in check.rows if row.id == id)
    return row.outcome, [each.from_id for each in row.stretches if each.outcome == row.outcome]


def tunnel(references):
    return {"id": "T", "references": references, "parameters": {"ITU_FireCatReq": "B", "ITU_Length": 1200}}


def platform(id, height, references=()):
    return {"id": id, "manager": "0099", "parameters": {"IPL_Height": height}, "references": list(references)}


def test_the_only_track_of_a_station_counts_without_topology_too():
    plan = TrackPlan().point("B", track("1", (), UNWIRED)).section("AB", track("1")).section("BC", track("1"))
    assert found(plan.railway().check("A", "C", ELECTRIC)) == ("incompatible", ["B"])


def test_of_the_tracks_that_connections_offer_the_one_that_suits_is_taken():
    plan = TrackPlan().section("AB", track("1")).section("BC", track("1"))
    lines = [{"line": "1", "start": start, "end": end, "track": "1"} for start, end in ("AB", "BC")]
    connections = [{"id": id + line["end"], "from": id, "to": line} for id in "12" for line in lines]
    plan.point("B", track("1", (), UNWIRED), track("2"), connections=connections)
    check = plan.railway().check("A", "C", ELECTRIC)
    assert (found(check)[0], check.route.legs[0].point_tracks) == ("compatible", ["2"])
    plan.points["B"]["connections"] = connections[:2]
    assert found(plan.railway().check("A", "C", ELECTRIC)) == ("incompatible", ["B"])


@pytest.mark.parametrize("avoiding", [False, True])
def test_the_train_takes_the_station_track_that_suits_it(avoiding):
    check = passing_loop(main=UNWIRED).railway().check("A", "C", ELECTRIC, avoid_incompatible=avoiding)
    assert (found(check)[0], check.route.path.points[1]["tracks"]) == ("compatible", ["2"])


def test_a_suitable_track_that_the_train_cannot_reach_does_not_count():
    railway = passing_loop(main=UNWIRED).join("ab> <loop", navigability="None").railway()
    check = railway.check("A", "C", ELECTRIC, allow_reversal=False, avoid_incompatible=True)
    assert (found(check), check.runnable_route_found) == (("incompatible", ["B"]), False)


def test_an_incompatible_station_is_gone_round():
    plan = passing_loop(UNWIRED, UNWIRED).lay(ac=20000).join("a> <ac", "ac> <c")
    railway = plan.section("AC", track("1", on("ac")), km=20, line="2").railway()
    plain, avoiding = (railway.check("A", "C", ELECTRIC, avoid_incompatible=each) for each in (False, True))
    assert (found(plain), plain.route.length_km) == (("incompatible", ["B"]), 8)
    assert (found(avoiding)[0], avoiding.route.length_km) == ("compatible", 20)


@pytest.mark.parametrize("end", "AC")
def test_the_tracks_of_departure_and_arrival_count(end):
    plan = passing_loop().point(end, track("1", on(end.lower()), UNWIRED))
    assert found(plan.railway().check("A", "C", ELECTRIC)) == ("incompatible", [end])


@pytest.mark.parametrize(
    "tracks",
    [
        [track("1", on("bc", start=0, end=3000)), track("1a", on("bc", start=3000, end=3600), UNWIRED)],
        [track("1", on("bc")), track("1a", on("bc", start=1000, end=1200), UNWIRED)],
    ],
    ids=["one after the other", "one within the other"],
)
def test_each_track_on_one_element_counts(tracks):
    check = passing_loop().section("BC", *tracks).railway().check("A", "C", ELECTRIC)
    assert found(check) == ("incompatible", ["B"])


@pytest.mark.parametrize("sign", ["the section's place", "opposite directions"])
def test_tracks_are_a_choice_where_one_element_plainly_stands_for_both(sign):
    plan = passing_loop().section("BC", track("1", (), UNWIRED), track("2"), references=on("bc"))
    if sign == "opposite directions":
        plan.section(
            "BC", track("1", on("bc"), UNWIRED, direction="20"), track("2", on("bc"), direction="10")
        )
    check = plan.railway().check("A", "C", ELECTRIC)
    assert (found(check)[0], check.route.legs[1].track) == ("compatible", "2")


def test_a_track_that_only_shares_the_throat_does_not_count():
    plan = passing_loop().lay(throat=50).join("ab> <throat", "throat> <main", "throat> <loop")
    del plan.relations["ab> <main"], plan.relations["ab> <loop"]
    plan.point("B", track("1", on("throat", "main")), track("2", on("throat", "loop"), UNWIRED))
    check = plan.railway().check("A", "C", ELECTRIC)
    assert (found(check)[0], check.route.path.points[1]["tracks"]) == ("compatible", ["1"])


@pytest.mark.parametrize("bare", [{"end": 3000}, {"start": 2}])
def test_where_no_track_lies_the_outcome_is_unknown(bare):
    check = passing_loop().section("BC", track("1", on("bc", **bare))).railway().check("A", "C", ELECTRIC)
    assert found(check)[0] == "unknown"
    assert any("linear element bc" in each.reason for each in check.rows[20].stretches)
    assert any("No track is described" in warning for warning in check.route.warnings)


def test_the_track_of_a_halt_inside_a_section_counts():
    halt = track("1", on("bc", start=900, end=1100), UNWIRED)
    railway = passing_loop().point("H", halt, type="passenger stop").railway()
    assert found(railway.check("A", "C", ELECTRIC)) == ("incompatible", ["H"])


def test_a_track_through_several_points_is_reported_only_in_those_passed():
    plan = TrackPlan(long=8000).section("AB", track("1", on("long", end=4000)))
    plan.section("BC", track("1", on("long", start=4000)))
    for id, offset in zip("ABC", (0, 4000, 8000), strict=True):
        plan.point(id, track("1", on("long"), UNWIRED), references=at("long", offset))
    check = plan.railway().check("A", "B", ELECTRIC)
    [stretch] = [each for each in check.rows[20].stretches if each.outcome == "incompatible"]
    assert (stretch.from_id, stretch.to_id, elements(check.route)) == ("A", "B", "long")


@pytest.mark.parametrize(
    ("supply", "outcome"), [(WIRED, "compatible"), (None, "unknown"), (UNWIRED, "incompatible")]
)
def test_a_siding_on_the_path_must_be_known_to_have_wires(supply, outcome):
    plan = passing_loop().join("ab> <main", navigability="None")
    plan.point("B", track("1", on("main")), sidings=[track("9", on("loop"), supply, manager="0099")])
    assert found(plan.railway().check("A", "C", ELECTRIC, allow_reversal=False))[0] == outcome


def test_a_tunnel_counts_where_it_is_on_the_path():
    plan = passing_loop().point("H", type="passenger stop", references=at("bc", 1000))
    railway = plan.section(
        "BC", track("1", on("bc"), tunnels=[tunnel(on("bc", start=2000, end=3200))])
    ).railway()
    outcomes = [found(railway.check(*ends, PASSENGERS), "tunnel_fire")[0] for ends in ("AH", "AC", "HC")]
    assert outcomes == ["not_applicable", "incompatible", "incompatible"]


def test_a_tunnel_that_is_placed_off_its_track_counts_for_all_of_it():
    plan = passing_loop().lay(aside=1200).section("BC", track("1", on("bc"), tunnels=[tunnel(on("aside"))]))
    assert found(plan.railway().check("A", "C", PASSENGERS), "tunnel_fire")[0] == "incompatible"


def test_the_train_stops_at_the_platform_that_suits_it_if_it_can_reach_it():
    low, high = platform("1", "550"), platform("2", "760")
    plan = passing_loop().point("A", track("1", on("a"), platforms=[low]))
    plan.point("B", track("1", on("main"), platforms=[high]), track("2", on("loop"), platforms=[low]))
    check = plan.railway().check("A", "B", PASSENGERS)
    assert (found(check, "platform_height")[0], check.route.path.points[1]["tracks"]) == ("compatible", ["2"])
    plan.join("ab> <loop", "loop> <bc", navigability="None")
    assert found(plan.railway().check("A", "B", PASSENGERS), "platform_height") == ("restricted", ["B"])


@pytest.mark.parametrize(("length", "outcome"), [(400, "compatible"), (401, "unknown")])
def test_a_train_must_fit_the_track_on_which_it_reverses(length, outcome):
    check = fork().railway().check("B", "C", {"length_m": length, "carries_passengers": False})
    assert found(check, "length") == (outcome, ["A"])
