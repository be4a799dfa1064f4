"""Which changes an assessment outlives, and how the others are told."""

from datetime import date

import pytest

from rinf_compatibility.evaluator import RowFinding
from rinf_compatibility.gaps import Gap, GapKind
from rinf_compatibility.results import CheckOutcome
from rinf_compatibility.routes.stretches import Place
from rinf_compatibility.rows import ROWS
from rinf_contracts.vehicles import Train
from rinf_query.api.journeys.assessments.bodies import GivenScope
from rinf_query.api.journeys.assessments.scopes import resolve_scope
from rinf_query.planning.assessments.bases import BasisCache, Selection
from rinf_query.planning.assessments.changes import (
    first_change_after,
    first_difference,
    pack_values,
    unpack_values,
    value_changes,
    vehicle_changes,
)
from rinf_query.planning.assessments.ruling import AssessmentRuling, ScopedOpinion
from rinf_query.planning.assessments.settling import Opinion
from rinf_query.planning.assessments.values import vehicle_values
from rinf_query.planning.trains.models import ResolvedTrain
from tests.harness.in_memory.routing import Railway
from tests.harness.networks import dataset, parameter, point, section, track

WHEELS, SUPPLY, PLATFORM_HEIGHT = ROWS[10], ROWS[20], ROWS[33]
EVERYWHERE = Selection(frozenset(), frozenset(), frozenset())
LINE_1 = EVERYWHERE._replace(lines=frozenset("1"))


def wheels(start="A", end="B", diameter=330, *, speed=100, **rest):
    return section(
        start, end, track("1", parameter("ISC_MinWheelDiaFixObtuseCrossings", diameter), speed=speed), **rest
    )


def changes(before, after, row=WHEELS, selection=EVERYWHERE):
    """Return them in words, having made sure that the digest agrees, whether it is updated or computed anew."""
    cache, snapshots = BasisCache(), [Railway(XT=dataset(*each)).snapshot for each in (before, after)]
    old, new = (cache.bases(snapshot, row, selection)["XT"] for snapshot in snapshots)
    assert new.digest == BasisCache().bases(snapshots[1], row, selection)["XT"].digest
    lines = list(value_changes(unpack_values(pack_values(old)), new))
    assert bool(lines) == (old.digest != new.digest)
    return lines


POINTS = [point(id, id * 3) for id in "ABC"]
BEFORE = [*POINTS, wheels(), wheels("B", "C", line="2")]


@pytest.mark.parametrize(
    "after",
    [
        [*POINTS, wheels(speed=40, length=12), BEFORE[-1]],
        [*POINTS, wheels(valid=("2025-01-01", "2030-01-01")), BEFORE[-1]],
        [*POINTS, wheels(valid=(None, "2025-12-31")), wheels(speed=60, valid=("2026-01-01",)), BEFORE[-1]],
        [*POINTS, wheels(diameter="0330"), BEFORE[-1]],
        [*POINTS, wheels(), wheels("B", "C", 400, line="2"), wheels("A", "C", line="3")],
        [point("A", "Renamed"), *BEFORE[1:], point("D")],
    ],
    ids=["other values", "new dates", "a second period", "spelling", "other lines", "points"],
)
def test_a_change_of_nothing_that_the_row_reads_in_its_scope_leaves_it_standing(after):
    assert changes(BEFORE, after, selection=LINE_1) == []


@pytest.mark.parametrize("selection", [EVERYWHERE, LINE_1])
@pytest.mark.parametrize(
    ("sections", "told"),
    [
        ([wheels(diameter=400)], "(1.1.1.1.5.2) from 330 mm to 400 mm."),
        (
            [wheels(valid=(None, "2029-12-31")), wheels(diameter=400, valid=("2030-01-01",))],
            "from 330 mm to 330 mm, then 400 mm from 2030-01-01.",
        ),
        ([wheels(), wheels("A", "C")], "Section AAA – CCC of line 1 was added."),
        ([], "Section AAA – BBB of line 1 was withdrawn."),
    ],
)
def test_a_change_within_its_scope_is_told_from_what_to_what(selection, sections, told):
    [line] = changes(BEFORE, [*POINTS, *sections, BEFORE[-1]], selection=selection)
    assert line.endswith(told)


@pytest.mark.parametrize(
    "sections",
    [
        [wheels(valid=(None, "2029-12-31")), wheels(diameter=400, valid=("2030-01-01",))],
        [wheels(), wheels("A", "C", valid=("2030-01-01",))],
    ],
    ids=["another value", "a new section"],
)
def test_a_later_change_has_the_same_day_whether_it_is_published_before_or_after(sections):
    old, new = (
        BasisCache().bases(Railway(XT=dataset(*POINTS, *each)).snapshot, WHEELS, EVERYWHERE)["XT"]
        for each in ([wheels()], sections)
    )
    judged, today, day = unpack_values(pack_values(old)), date(2027, 1, 1), date(2030, 1, 1)
    assert first_difference(judged, new, today) == first_change_after(new, today) == day
    assert first_difference(judged, new, day) <= day


def test_a_point_that_was_passed_leaves_its_sidings_open_at_a_stop_and_keeps_its_conditions():
    siding = '<OPSiding><OPSidingIMCode Value="0099"/><OPSidingIdentification Value="S"/></OPSiding>'
    snapshot = Railway(XT=dataset(point("A", inside=siding), *BEFORE[1:])).snapshot
    curve, cache, passed = ROWS[12], BasisCache(), [Place("XT", (id,)) for id in "AB"]
    indexes = {"XT": cache.index(snapshot, "XT")}
    scope = resolve_scope(GivenScope(datasets=["XT"]), curve, indexes, passed, "A – B")
    assert [each.passing_only for each in scope.points] == [True, False]
    open_row = {curve: RowFinding(CheckOutcome.UNKNOWN, "", "", "", gaps=(Gap(GapKind.MANAGER, "radius"),))}

    def found(outcome, conditions, is_stop):
        opinion = Opinion(None, outcome, conditions, "", frozenset([0]), True)
        bases = cache.bases(snapshot, curve, Selection.of(scope))
        ruling = AssessmentRuling([ScopedOpinion(curve, opinion, bases, passed=frozenset([("XT", "A")]))], 1)
        finding = ruling(open_row, passed[0]._replace(is_stop=is_stop))[curve]
        return finding.outcome, finding.conditions

    assert found(CheckOutcome.COMPATIBLE, (), False) == (CheckOutcome.COMPATIBLE, ())
    assert found(CheckOutcome.COMPATIBLE, (), True) == (CheckOutcome.UNKNOWN, ())
    assert found(CheckOutcome.RESTRICTED, ("Slowly",), True) == (CheckOutcome.UNKNOWN, ("Slowly",))
    assert found(CheckOutcome.INCOMPATIBLE, (), True) == (CheckOutcome.INCOMPATIBLE, ())


def test_the_names_of_sets_do_not_matter_but_what_they_tie_together_does():
    def wired(*sets):
        given = [
            parameter(id, value, set=name)
            for name, *values in sets
            for id, value in zip(("ECS_SystemType", "ECS_VoltFreq"), values, strict=True)
        ]
        return [*POINTS, section("A", "B", track("1", *given))]

    before = wired(("a", "10", "DC30"), ("b", "20", "DC60"))
    assert changes(before, wired(("x", "20", "DC60"), ("y", "10", "DC30")), SUPPLY) == []
    assert changes(before, wired(("a", "10", "DC60"), ("b", "20", "DC30")), SUPPLY) != []


def test_platforms_count_although_the_graph_does_not_keep_them():
    def station(height):
        inside = f"""<OPTrack><OPTrackIMCode Value="0099"/><OPTrackIdentification Value="1"/><OPTrackPlatform>
            <OPTrackPlatformIMCode Value="0099"/><OPTrackPlatformIdentification Value="P"/>
            {parameter("IPL_Height", height, tag="OPTrackPlatformParameter")}</OPTrackPlatform></OPTrack>"""
        return [point("A", "AAA", inside=inside), *BEFORE[1:]]

    [line] = changes(station("30"), station("40"), PLATFORM_HEIGHT)
    assert line.startswith("Point AAA, platform P of track 1: ")
    assert changes(station("30"), station("40"), WHEELS) == []


def test_a_finding_that_reads_tracks_outside_the_scope_is_not_settled_but_is_warned_of():
    bases = BasisCache().bases(Railway(XT=dataset(*BEFORE)).snapshot, WHEELS, LINE_1)
    place = Place("XT", ("B",), others=(Place("XT", ("2", "B", "C")),))

    def holds(outcome, place):
        return ScopedOpinion(WHEELS, Opinion(None, outcome, (), "", frozenset(), True), bases).holds_at(place)

    assert holds(CheckOutcome.COMPATIBLE, place._replace(others=()))
    assert (holds(CheckOutcome.COMPATIBLE, place), holds(CheckOutcome.RESTRICTED, place)) == (False, True)


def test_a_vehicle_changes_with_its_values_and_not_with_its_name_or_their_order():
    def values(**vehicle):
        return vehicle_values(ResolvedTrain(Train.model_validate(vehicle), None, "id", ("id",)), "id")

    before = values(name="Old", gauges=["G1", "GI2"], mass_t=80)
    assert values(name="New", gauges=["GI2", "G1"], mass_t=80.0, by_supply={}) == before
    after = values(gauges=[], mass_t=80, by_supply={"DC 3kV": {"min_wire_height_m": 5}})
    assert vehicle_changes(before, after) == [
        "by_supply, DC 3kV, min_wire_height_m from not given to 5.",
        "gauges from G1, GI2 to none.",
    ]
