"""Routes where the topology ends, is missing, or belongs to two datasets."""

import pytest

from rinf_chassis.http.problems import Problem
from tests.harness.builders.track_railways import TrackPlan, at, elements, on, passed, passing_loop, track
from tests.harness.in_memory.routing import Railway
from tests.harness.in_memory.updates import Network

ASSUMED = "the way through is assumed"


def bases(route):
    return [each["basis"] for each in route.path.points]


def warns(route, words):
    return any(words in warning for warning in route.warnings)


def halves(west="e", east="e"):
    """Two managers' lines that meet at border point E."""
    one = TrackPlan(**{west: 4000}).point("E", type="border point", references=at(west, 4000))
    other = TrackPlan(**{east: 3000}).point("E", type="border point", references=at(east, 0))
    return one.section("AE", track("1", on(west))), other.section("EZ", track("1", on(east)), km=3)


def test_a_route_passes_between_sections_with_and_without_topology():
    railway = passing_loop().section("CD", track("1")).section("DE", track("1")).railway()
    there, back = railway.route("A", "E"), railway.route("E", "A")
    assert (passed(there), passed(back), there.length_km) == ("ABCDE", "EDCBA", 16)
    assert bases(there) == bases(back)[::-1] == ["topology", "topology", "assumed", "sections", "sections"]
    assert warns(there, f"{ASSUMED}: 1. The first is C (C)")
    assert railway.route("D", "E").path is None


def test_a_section_without_topology_opens_no_way_past_a_relation_that_is_not_navigable():
    plan = TrackPlan(x=4000, y=4000).join("x> <y", navigability="None")
    plan.section("AJ", track("1", on("x"))).section("JC", track("1", on("y"))).section(
        "JD", track("1"), line="2"
    )
    route = plan.railway().route("A", "C")
    assert (passed(route), [each.point.id for each in route.reversals]) == ("AJDJC", ["D"])
    with pytest.raises(Problem, match="must reverse"):
        plan.railway().route("A", "C", allow_reversal=False)


def test_connections_bind_a_move_that_no_relation_describes():
    plan = passing_loop().section("BD", track("1"), line="2")
    branch = {"line": "2", "start": "B", "end": "D", "track": "1"}
    plan.points["B"]["connections"] = [{"id": "k", "from": "2", "to": branch}]
    assert elements(plan.railway().route("A", "D")) == "a ab loop"


def test_managers_meet_at_a_border_point_although_they_use_the_same_element_id():
    west, east = halves()
    route = Railway(XA=west.file(), XB=east.file()).route("Z", "A")
    assert [
        [(s["dataset"], s["from_m"], s["to_m"]) for s in leg["stretches"]] for leg in route.path.legs
    ] == [
        [("XB", 3000, 0)],
        [("XA", 4000, 0)],
    ]
    assert (bases(route)[1], warns(route, ASSUMED), route.reversals) == ("border", False, [])


def test_a_border_leads_to_a_dataset_without_topology():
    railway = Railway(XA=halves()[0].file(), XB=TrackPlan().section("EZ", track("1")).file())
    assert [passed(railway.route(*ends)) for ends in ("AZ", "ZA")] == ["AEZ", "ZEA"]


@pytest.mark.parametrize("navigability", ["AB", "None"])
def test_a_relation_between_two_datasets_rules_their_border(navigability):
    one, other = "https://a.example/e", "https://b.example/e"
    west, east = halves(one, other)
    railway = Railway(XA=west.join(f"{one}> <{other}", navigability=navigability).file(), XB=east.file())
    if navigability == "AB":
        assert bases(railway.route("A", "Z")) == ["topology"] * 3
    with pytest.raises(Problem, match="The tracks of E"):
        railway.route("Z", "A")


def test_a_second_copy_of_a_network_opens_no_way_that_it_lacks():
    plan = TrackPlan(x=4000, y=4000).join("x> <y", navigability="None")
    file = plan.section("AJ", track("1", on("x"))).section("JC", track("1", on("y"))).file()
    with pytest.raises(Problem, match="is not navigable"):
        Railway(XA=file, XB=file).route("A", "C")


def test_a_point_with_no_relations_at_all_is_passed_and_the_answer_says_so():
    plan = passing_loop()
    plan.relations = {pair: each for pair, each in plan.relations.items() if pair in ("a> <ab", "bc> <c")}
    route = plan.railway().route("A", "C")
    assert (passed(route), bases(route)[1], elements(route)) == ("ABC", "assumed", "a ab bc c")
    assert warns(route, ASSUMED)


def test_where_a_point_has_relations_a_missing_one_is_no_connection_and_is_named():
    plan = passing_loop()
    del plan.relations["ab> <main"], plan.relations["ab> <loop"]
    with pytest.raises(Problem, match="No net relation names the end of linear element ab"):
        plan.railway().route("A", "C")


def test_two_lines_that_share_a_station_and_no_track_do_not_connect():
    plan = passing_loop().lay(bay=300, bd=4000).join("bay> <bd").section("BD", track("1", on("bd")), line="2")
    plan.points["B"]["tracks"].append(track("3", on("bay"), manager="0099"))
    with pytest.raises(Problem, match=r"tracks of B \(B\) .* that the train can reach to the section to D"):
        plan.railway().route("A", "D")


def test_a_relation_to_an_element_that_nobody_describes_is_named():
    plan = TrackPlan(x=4000, y=4000).join("x> <https://a.example/lost", "https://a.example/lost> <y")
    plan.section("AJ", track("1", on("x"))).section("JC", track("1", on("y")))
    with pytest.raises(Problem, match="to lost, names an element that is not described"):
        plan.railway().route("A", "C")


def test_a_track_whose_reference_cannot_be_followed_is_run_as_a_section_and_the_answer_says_so():
    route = passing_loop().section("BC", track("1", on("https://a.example/lost"))).railway().route("A", "C")
    assert (passed(route), route.path.legs[1]["stretches"]) == ("ABC", [])
    assert warns(route, "navigability is not checked: 1. The first is in section B to C")


def test_a_section_that_has_a_place_lends_it_to_tracks_that_have_none():
    plan = passing_loop().section("BC", track("1"), references=on("bc"))
    assert elements(plan.railway().route("A", "C")) == "a ab main bc c"


def test_a_new_version_of_one_dataset_leaves_the_graph_of_another_as_it_is():
    west, east = halves()
    railway = Railway(XA=west.file(), XB=east.file())
    railway.route("A", "Z")
    before = set(railway.snapshot.regions.values())
    railway.add("XB", Network(east.lay(e=3500).file()).elements)
    assert railway.route("A", "Z").path.length_m == 7500
    assert len(before & set(railway.snapshot.regions.values())) == 1
