"""A check leads with what to do."""

import pytest

from rinf_compatibility import check_route
from rinf_contracts.vehicles import Train
from tests.harness.builders.compatibility import FULL, section

WAGON = {"hauled": True, "carries_passengers": False, "track_gauges": [1435]}


def check(vehicle, *tracks):
    return check_route(Train.model_validate(vehicle), [section(said, n) for n, said in enumerate(tracks)])


def missing(rows, number):
    return next((row.missing for row in rows if row.row == number), None)


def test_a_conflict_is_given_once_with_each_of_its_places():
    broad, standard = "ITP_NomGauge=1520", "ITP_NomGauge=1435"
    [conflict] = check(FULL, broad, "ITP_NomGauge=1668", standard, broad).next_steps.blocking
    assert (conflict.row, [(each.from_km, each.to_km) for each in conflict.extents]) == (
        10,
        [(0, 20), (30, 40)],
    )


def test_open_rows_are_grouped_by_who_can_close_them():
    track = "ILL_MinRadHorzCurve=300; ILL_Gauging=GB; ILL_GaugeCheckLoc=+49.0000 +14.0000 + 1.000"
    result = check(FULL | {"min_curve_radius_m": None}, track)
    rows = result.next_steps.open
    assert (missing(rows.vehicle, 13), missing(rows.manager, 13)) == (["min_curve_radius_m"], None)
    assert (missing(rows.manager, 10), missing(rows.vehicle, 10)) == (["1.1.1.1.4.1"], None)
    assert missing(rows.manual, 2) == ["Particular points here need a specific check."]
    listed = {row.row for group in (rows.vehicle, rows.manager, rows.manual) for row in group}
    assert listed == {row.number for row in result.rows if row.outcome == "unknown"}


def test_a_condition_is_not_lost_under_an_open_row_or_another_condition():
    slow = FULL | {"running_pairs": [{"speed_kmh": 90, "cant_deficiency_mm": 150}]}
    slower = FULL | {"running_pairs": [{"speed_kmh": 70, "cant_deficiency_mm": 150}]}
    result = check({"vehicles": [slow, slower]}, "ITP_CantDeficiency=130")
    assert result.rows[8].outcome == "unknown"
    assert [each.text for each in result.next_steps.conditions if each.row == 9] == [
        "Run at no more than 90 km/h.",
        "Run at no more than 70 km/h.",
    ]


@pytest.mark.parametrize("vehicles", [[{"vehicle": WAGON, "count": 20}], [WAGON, WAGON]])
def test_a_train_of_wagons_alone_is_open_until_it_has_a_locomotive(vehicles):
    steps = check({"vehicles": vehicles}, "ITP_NomGauge=1435").next_steps
    assert missing(steps.open.vehicle, 44) == ["vehicles"]
    assert steps.remarks[0].startswith("No vehicle has traction.")
    steps = check({"vehicles": [FULL, *vehicles]}, "ITP_NomGauge=1435").next_steps
    assert (missing(steps.open.vehicle, 44), steps.remarks) == (None, [])


def test_one_wagon_is_checked_as_a_vehicle_with_a_remark():
    result = check(WAGON, "ITP_NomGauge=1435")
    assert (result.rows[43].outcome, len(result.next_steps.remarks)) == ("not_applicable", 1)


def test_a_condition_holds_on_across_link_sections_and_ends_at_a_track_without_it():
    forbidden, allowed = "IHS_FlangeLubeForbidden=Y", "IHS_FlangeLubeForbidden=N"
    tracks = enumerate([forbidden, None, None, forbidden, None, allowed, forbidden])
    result = check_route(Train.model_validate(FULL), [section(said, n, link=not said) for n, said in tracks])
    [condition] = result.next_steps.conditions
    assert [(each.from_km, each.to_km) for each in condition.extents] == [(0, 40), (60, 70)]
