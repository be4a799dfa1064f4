"""Restrictions, watched routes and assessments after a split, a join or a renaming."""

import io
import random
from datetime import date

import pytest

from rinf_chassis.http.problems import Problem
from rinf_cli.sample import generate
from rinf_compatibility.rows import ROWS
from rinf_contracts.network import Kind
from rinf_contracts.values import read_number
from rinf_contracts.vehicles import Train
from rinf_query.planning.assessments.bases import BasisCache, Selection
from rinf_query.planning.assessments.carrying import carried
from rinf_query.planning.saved_routes.outlook import diff_outlooks
from rinf_query.planning.saved_routes.standings import StandingFinder
from rinf_query.planning.successions.points import in_running_order, joined_ends, renamed_id
from rinf_query.planning.trains.examples import examples
from tests.harness.builders.track_sample import TrackSample
from tests.harness.in_memory.structure import EditedRailway, join, rename, rename_line, split
from tests.harness.networks import parameter, point, railway_line, section, track

DAY = date(2026, 6, 1)
EDITS = {
    "split": [split()],
    "join": [join()],
    "point": [rename()],
    "line": [rename_line()],
    "several": [split(), rename(), split("X", "C", at="M", km=11), join("X"), rename_line()],
}
each_edit = pytest.mark.parametrize("changes", EDITS.values(), ids=EDITS)


def slow_metres(railway, start="A", end="D", **when):
    """The restricted stretches from the route's start, with those that meet as one."""
    route, found = railway.route(start, end, **when), []
    assert not route.warnings
    for leg in route.legs:
        before = (leg.cumulative_km - leg.length_km) * 1000
        for each in leg.speed_restrictions:
            low, high = round(before + each.from_m), round(before + each.to_m)
            found = [*found[:-1], high] if found[-1:] == [low] else [*found, low, high]
    return found


@each_edit
@pytest.mark.parametrize("terms", [{}, {"effective_from": "2026-01-01"}], ids=["undated", "dated"])
def test_a_restriction_stays_on_the_same_metres_and_in_its_direction_also_after_a_revert(changes, terms):
    railway = EditedRailway(*railway_line(*"ABCD"))
    railway.impose(3, 12, 40, direction="forward")
    draft = railway.edit(*changes, **terms)
    assert (slow_metres(railway), slow_metres(railway, "D", "A")) == ([3000, 12000], [])
    railway.impose(14, 15, 40, line="7" if rename_line() in changes else "1")
    railway.revert(draft)
    assert slow_metres(railway) == [3000, 12000, 14000, 15000]


@each_edit
def test_a_restriction_is_imposed_across_the_day_of_an_announced_edit(changes):
    railway = EditedRailway(*railway_line(*"ABCD"))
    railway.edit(*changes, effective_from="2030-01-01")
    railway.impose(3, 12, 40)
    assert slow_metres(railway) == slow_metres(railway, on="2030-01-01") == [3000, 12000]


def test_a_restriction_turns_with_a_section_that_is_joined_against_its_direction():
    railway = EditedRailway(*railway_line(*"ABC")[:4], section("C", "B"))
    railway.impose(11, 12, 40, direction="forward")
    railway.edit(join())
    assert (slow_metres(railway, "A", "C"), slow_metres(railway, "C", "A")) == ([11000, 12000], [])


def test_a_closure_closes_only_its_own_half_even_when_a_full_file_replaces_that_in_turn():
    railway = EditedRailway(*railway_line(*"ABC"))
    railway.impose(3, 6, 0)
    railway.edit(split(km=2), split("N", "B", at="M", km=5))
    assert railway.route("A", "N").length_km == 2
    points = railway_line(*"ANMLBC")[:6]
    railway.publish(*points, *(section(*ends, length=2) for ends in ("AN", "NM", "ML", "LB", "BC")))
    for ends in ("NM", "ML"):
        with pytest.raises(Problem) as refused:
            railway.route(*ends)
        assert refused.value.members["speed_restriction"] == "R1"


def test_a_closure_that_was_split_holds_when_a_full_file_gives_all_points_new_ids():
    def line(ids):
        points = [point(id, km=10 * n, at=(50 + n / 12, 14)) for n, id in enumerate(ids)]
        return *points, section(*ids[:2]), section(*ids[1:])

    railway = EditedRailway(*line("ABC"))
    railway.impose(3, 6, 0)
    railway.edit(split(km=2))
    railway.publish(*line("XYZ"))
    assert railway.route("Y", "Z").length_km == 10
    with pytest.raises(Problem, match="R1"):
        railway.route("X", "Y")


def test_a_closed_point_stays_closed_under_its_new_id():
    railway = EditedRailway(*railway_line(*"ABC"))
    railway.close("B")
    railway.edit(rename())
    with pytest.raises(Problem, match="R1"):
        railway.route("A", "C")


def test_an_id_stands_for_its_point_under_the_name_of_each_day():
    railway = EditedRailway(*railway_line(*"ABCD"))
    railway.edit(rename(), effective_from="2030-01-01")
    graph, later = railway.snapshot.graph, date(2030, 1, 1)
    assert [renamed_id(graph, id, day) for day in (DAY, later) for id in "BX"] == [None, "B", "X", None]


def test_an_id_that_was_given_to_the_wrong_point_and_reverted_is_free_for_the_right_one():
    railway = EditedRailway(*railway_line(*"ABCD"))
    railway.revert(railway.edit(rename("B")))
    railway.edit(rename("C"))
    assert railway.snapshot.lineage("XT").relatives(("X",)) == {("C",)}


def test_a_via_point_that_is_joined_away_becomes_its_section_in_the_direction_of_travel():
    railway = EditedRailway(*railway_line(*"ZABCD"))
    railway.edit(rename(), join("X"))
    graph = railway.snapshot.graph
    ends = joined_ends(graph, "B", DAY)
    assert in_running_order(graph, [["D"], ends, ["Z"]], DAY) == list("DCAZ")
    assert in_running_order(graph, [["A"], ends, ["C"]], DAY) == list("AACC")


def standing(railway, start, end, train):
    graph = railway.snapshot.graph
    ends = (renamed_id(graph, id, DAY) or id for id in (start, end))
    return [StandingFinder(railway._journey(*ends, {})).find(train, [])[0]]


def test_no_edit_of_a_sample_network_is_news_to_any_example_train():
    file, rng = io.BytesIO(), random.Random(5)
    generate(size=25, countries=1)[0].write(file)
    railway = EditedRailway(file=file.getvalue())
    trains = [it if isinstance(it := each.vehicle, Train) else Train.of(it) for each in examples().values()]
    sections = sorted(key.identity for key in railway.stored if key.kind is Kind.SECTION)
    for line, start, end in rng.sample(sections, 4):
        before = [standing(railway, start, end, train) for train in trains]
        length = read_number(railway.network.parts(line, start, end)[0].value("SOLLength"))
        for change in (
            split(start, end, line=line, distance_km=length / 3),
            rename(start),
            rename_line(line),
        ):
            draft = railway.edit(change)
            after = [standing(railway, start, end, train) for train in trains]
            assert list(map(diff_outlooks, before, after)) == [[]] * len(trains)
            railway.revert(draft)


@each_edit
def test_an_obstacle_under_new_names_is_no_news_but_a_new_one_is(changes):
    broad = track("1", parameter("ITP_NomGauge", "40"))
    sections = section("A", "B", broad), section("B", "C", broad), section("C", "D"), section("D", "E")
    railway = EditedRailway(*railway_line(*"ABCDE")[:5], *sections)
    railway.impose(3, 12, 40)
    train = Train.model_validate({"vehicles": [{"vehicle": {"track_gauges": [1435]}}]})
    before = standing(railway, "A", "E", train)
    railway.edit(*changes)
    assert not diff_outlooks(before, standing(railway, "A", "E", train))
    last = split("D", "E", line=railway.route("D", "E").passages[0].section.line)["section"]
    railway.edit({"op": "set", "section": last, "parameter": "ITP_NomGauge", "value": "40"})
    assert diff_outlooks(before, standing(railway, "A", "E", train))


def test_a_route_over_linear_elements_keeps_its_length_and_can_end_at_the_new_point():
    railway = EditedRailway(file=TrackSample().file())
    before = standing(railway, "XTA", "XTC", None)
    railway.edit(split("XTA", "XTB", km=1.2))
    assert not diff_outlooks(before, after := standing(railway, "XTA", "XTC", None))
    assert (after[0].way.points, after[0].way.length_km) == (
        ["XTA", "N", "XTB", "XTC"],
        before[0].way.length_km,
    )
    assert railway.route("XTA", "N").length_km == pytest.approx(1.1, abs=0.01)


def scope(lines="", sections=()):
    return Selection(frozenset(["XT"]), frozenset(lines), frozenset(("XT", tuple(each)) for each in sections))


def assessed(changes, selection, row=ROWS[10], **terms):
    """Return the basis after the changes, and whether the assessment still rests on the same values."""
    rails = track("1", parameter("ISC_MinWheelDiaFixObtuseCrossings", 330))
    railway = EditedRailway(*railway_line(*"ABC")[:3], section("A", "B", rails), section("B", "C", rails))
    judged = dict(BasisCache().bases(railway.snapshot, row, selection)["XT"].values())
    railway.edit(*changes, **terms)
    basis = BasisCache().bases(railway.snapshot, row, selection)["XT"]
    return basis, carried(judged, basis) == dict(basis.values())


@each_edit
@pytest.mark.parametrize("terms", [{}, {"effective_from": "2030-01-01"}], ids=["undated", "dated"])
@pytest.mark.parametrize("selection", [scope(), scope("1"), scope(sections=["1AB", "1BC", *"ABC"])])
def test_an_assessment_holds_on_all_that_succeeds_its_scope(changes, terms, selection):
    for row in (ROWS[10], next(row for row in ROWS if Kind.POINT_TRACK in row.on)):
        basis, holds = assessed(changes, selection, row, **terms)
        assert holds and all(map(basis.covers, basis.index.descriptions))


def test_an_assessment_lapses_if_a_half_gets_another_value():
    change = {"op": "set", "section": split("N", "B")["section"], "parameter": "1.1.1.1.5.2", "value": 500}
    assert not assessed([split(), change], scope(sections=["1AB"]))[1]


def test_an_assessment_of_one_of_two_joined_sections_does_not_pass_the_other():
    assert not assessed([join()], scope(sections=["1AB"]))[1]
    basis, holds = assessed([join()], scope(sections=["1AB"]), effective_from="2030-01-01")
    assert holds and basis.touches(("1", "A", "C")) and not basis.covers(("1", "A", "C"))
