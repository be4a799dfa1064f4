import json

import pytest

from rinf_chassis.http.problems import Problem
from tests.harness.in_memory.routing import Railway
from tests.harness.networks import dataset, point, railway_line, section, track


def passed(route):
    return [route.legs[0].from_.id, *(leg.to.id for leg in route.legs)]


def refusal(railway, *ends, **options):
    with pytest.raises(Problem) as raised:
        railway.route(*ends, **options)
    assert raised.value.response().status_code == 422
    return raised.value


@pytest.fixture(scope="module")
def loop():
    """A slow line A-B-C of 20 km, and a fast one by D of 30 km that is normally run towards C."""
    fast = track(speed=200, direction="10")
    by_d = [section(*ends, fast, line="2", length=15) for ends in ("AD", "DC")]
    return Railway(XT=dataset(*railway_line("A", "B", "C", speed=60), point("D"), *by_d))


def test_the_shortest_route_lists_its_legs_in_running_order(loop):
    route = loop.route("C", "A", parameters="IPP_MaxSpeed,1.1.1.1.4.1")
    assert (passed(route), route.length_km, route.running_minutes) == (["C", "B", "A"], 20, 20)
    assert [leg.cumulative_km for leg in route.legs] == [10, 20]
    assert [each.in_words for each in route.legs[0].parameters] == ["60 km/h", None]


def test_speed_via_and_avoid_each_choose_the_longer_line(loop):
    for options in ({"by": "fastest"}, {"via": "D"}, {"avoid": "B"}):
        assert passed(loop.route("A", "C", **options)) == ["A", "D", "C"]


def test_a_route_may_return_to_its_start_by_a_via_point(loop):
    assert passed(loop.route("A", "A", via=["B"])) == ["A", "B", "A"]


def test_alternatives_pass_other_points(loop):
    assert [passed(each) for each in loop.route("A", "C", alternatives=3).alternatives] == [["A", "D", "C"]]


def test_the_normal_direction_is_marked_and_obeyed_only_on_request(loop):
    assert [leg.against_normal_direction for leg in loop.route("C", "A", by="fastest").legs] == [True, True]
    assert passed(loop.route("C", "A", by="fastest", direction="normal")) == ["C", "B", "A"]
    assert (
        refusal(loop, "D", "A", direction="normal", avoid="B").members["reason"] == "against-normal-direction"
    )


def test_of_two_tracks_the_one_in_its_normal_direction_is_taken():
    tracks = track("up", direction="10"), track("down", direction="20")
    railway = Railway(XT=dataset(point("A"), point("B"), section("A", "B", *tracks)))
    assert [railway.route(*ends).legs[0].track for ends in ("AB", "BA")] == ["up", "down"]


def test_queries_that_contradict_themselves_are_refused(loop):
    assert refusal(loop, "A", "A").kind == "same-point"
    assert refusal(loop, "A", "C", avoid="C").kind == "point-avoided"
    assert refusal(loop, "A", "C", avoid=["B", "D"]).members["reason"] == "avoided-points"


@pytest.mark.parametrize(("length", "shown"), [("0", 0), ("-4", None), ("long", None), ("12,5", 12.5)])
@pytest.mark.parametrize("by", ["shortest", "fastest"])
def test_odd_lengths_and_speeds_still_give_a_route(length, shown, by):
    odd = [section(*ends, track(speed=0), length=length) for ends in ("AB", "BC", "CA")]
    railway = Railway(XT=dataset(*map(point, "ABCD"), *odd, section("C", "D")))
    route = railway.route("A", "D", by=by, alternatives=2)
    assert [leg.length_km for leg in route.legs] == [shown, 10]
    assert route.length_km == 10 + (shown or 0)
    assert any("length" in warning for warning in route.warnings) == (shown is None)


def test_a_gap_in_a_line_is_named():
    *elements, ab, _, cd = railway_line("A", "B", "C", "D")
    problem = refusal(Railway(XT=dataset(*elements, ab, cd)), "A", "D")
    assert "Line 1 has a gap between Station B (B) and Station C (C), 9.5 km apart" in problem.detail


def test_networks_join_at_a_border_point_and_nowhere_else():
    railway = Railway(
        XA=dataset(*railway_line("A", "EU1")),
        XB=dataset(*railway_line("EU1 ", "B", "EU2")),
        XC=dataset(*railway_line("EU2", "C")),
        XD=dataset(*railway_line("D", "E"), point("F")),
    )
    assert railway.route("A", "C").dataset_versions == {"XA": 1, "XB": 1, "XC": 1}
    assert refusal(railway, "A", "C", datasets="XA,XC").members["datasets"] == ["XB"]
    assert refusal(railway, "A", "C", datasets="XA").kind == "point-outside-datasets"
    assert refusal(railway, "A", "E").members["reason"] == "separate-networks"
    assert refusal(railway, "D", "F").members["reason"] == "point-on-no-section"


def test_padding_is_forgiven_but_an_exact_id_wins():
    points = map(point, ["A", "B", "B ", "C "])
    railway = Railway(
        XT=dataset(*points, section("A", "B", length=1), section("A ", "B ", length=2), section("B", "C"))
    )
    assert [railway.route(" A", end).length_km for end in ("B", "B ", "C")] == [1, 2, 11]


def test_validity_includes_both_end_days_and_a_lapse_is_explained():
    lapsing = section("A", "B", track(valid=("2026-01-01", "2026-12-31")))
    railway = Railway(XT=dataset(point("A"), point("B", valid=(None, "2027-12-31")), lapsing))
    assert [railway.route("A", "B", on=day).length_km for day in ("2026-01-01", "2026-12-31")] == [10, 10]
    assert (
        "A to B of line 1 has lapsed: it was last valid on 2026-12-31"
        in refusal(railway, "A", "B", on="2027-01-01").detail
    )
    assert "not valid before 2026-01-01" in refusal(railway, "A", "B", on="2025-12-31").detail
    assert (
        "Station B (B) has lapsed: it was last valid on 2027-12-31"
        in refusal(railway, "A", "B", on="2028-01-01").detail
    )


def test_a_point_that_is_described_twice_has_the_name_of_the_day():
    old, new = point("B", "Old", valid=("2026-01-01", "2026-12-31")), point("B", "New", valid=("2027-01-01",))
    railway = Railway(XT=dataset(point("A"), old, new, section("A", "B")))
    assert [railway.route("A", "B", on=day).to.name for day in ("2026-12-31", "2027-01-01")] == ["Old", "New"]


def test_a_route_makes_no_move_that_the_connections_lack():
    def end(point, track):
        return {"line": "1", "start": point, "end": "J", "track": track}

    connections = [
        {"id": "in", "from": end("A", "2"), "to": "3", "direction": "forward", "valid_until": "2026-12-31"},
        {"id": "out", "from": "3", "to": end("B", "2"), "valid_until": "2026-12-31"},
    ]
    points = [{"id": id, "name": id} for id in "ABC"]
    points.append({"id": "J", "name": "J", "tracks": [{"id": "3"}], "connections": connections})
    tracks = [{"id": "1"}, {"id": "2"}]
    sections = [{"line": "1", "start": id, "end": "J", "length_km": 5, "tracks": tracks} for id in "ABC"]
    railway = Railway(
        XT=json.dumps({"country": "XT", "operational_points": points, "sections": sections}).encode()
    )
    for route in (
        railway.route("A", "B"),
        railway.route("A", "B", via="J"),
        railway.check("A", "B", {}).route,
    ):
        assert [(leg.track, leg.point_tracks) for leg in route.legs] == [("2", ["3"]), ("2", [])]
    for ends, options in (("BA", {}), ("AC", {}), ("AC", {"via": "J"})):
        assert "connections between the tracks of J" in refusal(railway, *ends, **options).detail
    assert railway.route("J", "C").length_km == railway.route("C", "J").length_km == 5
    assert railway.route("A", "C", on="2027-01-01").length_km == 10
