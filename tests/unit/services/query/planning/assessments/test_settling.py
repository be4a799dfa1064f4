"""What an assessment does to a check."""

from datetime import date
from uuid import uuid4

import pytest

from rinf_compatibility.results import CheckOutcome
from rinf_compatibility.rows import ROWS
from rinf_contracts.vehicles import Train
from rinf_query.planning.assessments.bases import BasisCache, Selection
from rinf_query.planning.assessments.ruling import AssessmentRuling, ScopedOpinion
from rinf_query.planning.assessments.settling import Opinion, answers_for
from rinf_query.planning.checks.models import CheckQuery
from rinf_query.planning.checks.route_check import check_journey
from rinf_query.planning.routes.stops import build_journey
from rinf_query.planning.trains.models import ResolvedTrain
from rinf_query.tables.moments import Moment
from tests.harness.builders.track_railways import passing_loop
from tests.harness.in_memory.routing import Railway
from tests.harness.networks import dataset, parameter, point, section, track

RUNNING, TRACK_GAUGE, WHEELS, BRAKING, PANTOGRAPHS = 9, 10, 11, 14, 29
VEHICLES = {
    "engine": {"own_power": True, "track_gauges": [1435], "max_speed_kmh": 160},
    "electric": {"energy_supply_systems": ["DC 3kV"]},
    "wagon": {"hauled": True},
    "slow": {"running_pairs": [{"speed_kmh": 80, "cant_deficiency_mm": 130}], "max_speed_kmh": 160},
}


def triangle(*parameters, gauge_after_b="30"):
    def rails(gauge="30"):
        return track("1", parameter("ITP_NomGauge", gauge), *parameters)

    sections = [section("A", "B", rails()), section("B", "C", rails(gauge_after_b))]
    sections += [section(*ends, rails(), length=15, line="2") for ends in ("AD", "DC")]
    return Railway(XT=dataset(*map(point, "ABCD"), *sections))


@pytest.fixture(scope="module")
def railway():
    return triangle()


def assessed(row, outcome="compatible", of="engine", conditions=(), datasets=(), lines=(), places=()):
    selection = Selection(
        frozenset(datasets), frozenset(lines), frozenset(("XT", tuple(each)) for each in places)
    )
    return ROWS[row - 1], of, selection, (uuid4(), CheckOutcome(outcome), conditions, "Report 12.")


def id_of(assessment):
    return assessment[-1][0]


def check(railway, *assessments, train=("engine",), stated=None, ends="AC", **options):
    described = Train.model_validate({"vehicles": [VEHICLES[name] for name in train], **(stated or {})})
    resolved = ResolvedTrain(described, None, "train", train)
    opinions = [
        ScopedOpinion(
            row,
            Opinion(*said, *answers_for(resolved, of, row)),
            BasisCache().bases(railway.snapshot, row, where),
        )
        for row, of, where, said in assessments
    ]
    query = CheckQuery(from_=ends[0], to=ends[1], **options)
    journey = build_journey(railway.snapshot, query, Moment(date(2026, 6, 1)), ends, [])
    return check_journey(journey, described, [AssessmentRuling(opinions, len(train))])


def test_it_closes_an_open_row_and_keeps_the_registers_own_result_beside_it(railway):
    row = check(railway, one := assessed(WHEELS)).rows[WHEELS - 1]
    assert (row.outcome, row.register_outcome, row.assessment) == ("compatible", "unknown", id_of(one))
    [stretch] = row.stretches
    assert (stretch.reason, stretch.open_to) == ("Your assessment: Report 12.", ())
    assert stretch.register_reason == check(railway).rows[WHEELS - 1].stretches[0].reason


def test_it_never_overrides_incompatible_and_the_check_says_so():
    result = check(triangle(gauge_after_b="40"), one := assessed(TRACK_GAUGE))
    row = result.rows[TRACK_GAUGE - 1]
    assert (result.verdict, row.outcome, row.assessment) == ("incompatible", "incompatible", None)
    [(_, conflict)] = result.having(CheckOutcome.INCOMPATIBLE)
    assert (conflict.assessments, conflict.unapplied_assessments) == ((), (id_of(one),))
    assert "row 10 (Track gauge) was not applied" in result.next_steps.remarks[-1]


@pytest.mark.parametrize("outcome", ["compatible", "not_applicable"])
def test_a_condition_that_the_register_found_stays(outcome):
    railway = triangle(parameter("ITP_CantDeficiency", "+100"))
    before = check(railway, train=("slow",))
    after = check(railway, assessed(RUNNING, outcome, "slow"), train=("slow",))
    assert (before.rows[RUNNING - 1].outcome, after.rows[RUNNING - 1].outcome) == ("unknown", "restricted")
    assert after.next_steps.conditions == before.next_steps.conditions != []


def test_of_overlapping_assessments_the_strictest_wins_in_any_order_and_all_conditions_hold(railway):
    slow = assessed(TRACK_GAUGE, "restricted", conditions=("Slowly",), places=["1AB"])
    others = [
        assessed(TRACK_GAUGE),
        assessed(TRACK_GAUGE, "restricted", conditions=("Whistle",), lines=["1"]),
    ]
    for order in ([slow, *others], [*others, slow]):
        result = check(railway, *order)
        extents = {
            each.text: max(part.to_km for part in each.extents) for each in result.next_steps.conditions
        }
        assert (result.rows[TRACK_GAUGE - 1].outcome, extents) == (
            "restricted",
            {"Slowly": 10, "Whistle": 20},
        )


def test_in_a_train_it_closes_only_the_gaps_of_its_own_vehicle(railway):
    def row(*assessments):
        return check(railway, *assessments, train=("engine", "wagon")).rows[WHEELS - 1]

    engine, wagon = assessed(WHEELS), assessed(WHEELS, of="wagon")
    assert row(engine).outcome == row(wagon).outcome == "unknown"
    assert row(engine, wagon).outcome == row(assessed(WHEELS, of="train")).outcome == "compatible"
    assert set(row(engine, wagon).stretches[0].assessments) == {id_of(engine), id_of(wagon)}
    assert row(assessed(WHEELS, "incompatible", "wagon")).outcome == "incompatible"


@pytest.mark.parametrize(
    ("row", "of", "train", "stated", "outcome"),
    [
        (BRAKING, "engine", ("engine",), {}, "compatible"),
        (BRAKING, "engine", ("engine",), {"mass_t": 2000}, "unknown"),
        (BRAKING, "engine", ("engine", "engine"), {}, "unknown"),
        (BRAKING, "train", ("engine", "wagon"), {}, "compatible"),
        (PANTOGRAPHS, "electric", ("electric", "wagon"), {}, "compatible"),
        (PANTOGRAPHS, "electric", ("electric", "electric"), {}, "unknown"),
    ],
)
def test_a_row_of_the_whole_train_needs_an_assessment_of_that_train(railway, row, of, train, stated, outcome):
    assert check(railway, assessed(row, of=of), train=train, stated=stated).rows[row - 1].outcome == outcome


def test_a_runnable_route_avoids_what_was_assessed_as_incompatible_or_says_that_there_is_none(railway):
    def found(*places):
        barred = assessed(TRACK_GAUGE, "incompatible", places=places)
        result = check(railway, barred, avoid_incompatible=True)
        return result.route.length_km, result.verdict, result.runnable_route_found

    assert found("1AB") == (30, "unknown", True)
    assert found("1AB", "2DC") == (20, "incompatible", False)
    assert found("C") == (20, "incompatible", False)


def test_an_assessment_of_one_network_ends_at_its_border():
    home = dataset(point("A"), point("EU1"), section("A", "EU1"))
    abroad = dataset(point("EU1"), point("C"), section("EU1", "C"), country="XU")
    result = check(Railway(XT=home, XU=abroad), assessed(TRACK_GAUGE, datasets=["XT"]))
    open_places = [
        (each.from_id, each.to_id)
        for row, each in result.having(CheckOutcome.UNKNOWN)
        if row.number == TRACK_GAUGE
    ]
    assert open_places == [("EU1", "C"), ("C", "C")]


def test_on_linear_elements_a_line_is_assessed_with_the_points_along_it():
    railway = passing_loop().railway()
    assert check(railway).rows[WHEELS - 1].outcome == "unknown"
    assert check(railway, assessed(WHEELS, lines=["1"])).rows[WHEELS - 1].outcome == "compatible"
