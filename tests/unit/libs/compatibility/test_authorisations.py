import json

import pytest
from msgspec.structs import replace

from rinf_compatibility import check_inputs_of, check_route, track_profile, verdict_of
from rinf_compatibility.routes.route_findings import find_on_route
from rinf_contracts.network import Kind
from rinf_contracts.vehicles import Train
from tests.harness.builders.compatibility import FULL, part, row, section, station
from tests.harness.in_memory.routing import Railway

RUNNABLE = "ITP_CantDeficiency=100; ITP_RailInclination=1/40"


def between(start, end, said=RUNNABLE, **more):
    return replace(section(said, **more), from_id=start, to_id=end)


def limited(**limits):
    return FULL | {"coded_restrictions": [{"countries": ["CZ"], **limits}]}


@pytest.mark.parametrize(
    ("number", "said", "limits", "outcome"),
    [
        (13, "ILL_MinRadHorzCurve=170", {"min_curve_radius_m": 180}, "incompatible"),
        (2, "ILL_Gauging=GB", {"gauges": ["GC"]}, "incompatible"),
        (10, "ITP_NomGauge=1435", {"track_gauges": [1668]}, "incompatible"),
        (35, "CPE_Level=2; CPE_SystemCompatibility=30; CPO_LegacyTrainProtection=n/a", {"etcs": False}, "incompatible"),
        (44, "CPE_Level=n/a; CPO_LegacyTrainProtection=LS", {"class_b_protection": ["SHP"]}, "incompatible"),
        (19, "IPP_TempRange=10", {"temperature_ranges": ["T2"]}, "restricted"),
        (9, RUNNABLE, {"max_speed_kmh": 80}, "restricted"),
    ],
)  # fmt: skip
def test_a_coded_restriction_holds_in_its_country_for_the_check_and_the_router(number, said, limits, outcome):
    vehicle = limited(**limits)
    (found,) = row(number, vehicle, between("EU1", "CZ1", said)).stretches
    assert (
        found.outcome == outcome and "authorisation" in found.reason and "authorised" in found.vehicle_value
    )
    assert row(number, vehicle, between("EU1", "SK1", said)).outcome == "compatible"
    train, inputs = Train.model_validate(vehicle), check_inputs_of(part(said))
    barred = [verdict_of(train, track_profile(inputs, "EU1", id)) == "incompatible" for id in ("CZ1", "SK1")]
    assert barred == [outcome == "incompatible", False]


def test_a_restriction_never_widens_what_the_vehicle_can_do():
    assert (
        row(13, limited(min_curve_radius_m=90), section("ILL_MinRadHorzCurve=100")).outcome == "incompatible"
    )
    assert row(2, limited(gauges=["G1"]), section("ILL_Gauging=GA")).outcome == "incompatible"
    allowed = limited(class_b_protection=["LS"]) | {"class_b_protection": None}
    assert row(44, allowed, section("CPO_LegacyTrainProtection=LS")).outcome == "unknown"


def test_a_restriction_holds_in_points_and_on_sidings():
    vehicle, said = limited(min_curve_radius_m=180), "ILL_MinRadHorzCurve=170"
    assert row(13, vehicle, station(part(said, kind=Kind.SIDING))).outcome == "restricted"
    through = station(part("ILL_Gauging=GB", kind=Kind.POINT_TRACK), stops=False)
    assert row(2, limited(gauges=["GC"]), through).outcome == "incompatible"


def test_an_authorised_speed_is_a_condition_where_the_line_is_faster():
    route = [section(f"{RUNNABLE}; IPP_MaxSpeed={speed}", n) for n, speed in enumerate((80, 120))]
    steps = check_route(Train.model_validate(limited(max_speed_kmh=80)), route).next_steps
    ((text, extents),) = [(each.text, each.extents) for each in steps.conditions if each.row == 9]
    assert "80 km/h" in text and [(each.from_km, each.to_km) for each in extents] == [(10, 20)]


@pytest.mark.parametrize(
    ("count", "passengers", "outcome"),
    [(2, True, "compatible"), (3, True, "incompatible"), (3, False, "restricted")],
)
def test_no_more_units_work_together_than_are_authorised(count, passengers, outcome):
    unit = limited(max_coupled_units=2) | {"carries_passengers": passengers}
    train = Train.model_validate({"vehicles": [unit, {"vehicle": unit, "count": count - 1}]})
    assert row(9, train, section(RUNNABLE)).outcome == outcome
    is_barred = verdict_of(train, track_profile(check_inputs_of(part(RUNNABLE)), "CZ1")) == "incompatible"
    assert is_barred == (outcome == "incompatible")


@pytest.mark.parametrize(
    ("start", "end", "is_inside"),
    [("GR1", "EU1", True), ("EU1", "EL1", True), ("gb1", "UK2", True), ("EU1", "BG1", False), ("GR1", "BG1", False),
     ("BG1", "GR1", False), ("EU1", "EU2", False)],
)  # fmt: skip
def test_a_section_outside_the_area_of_use_is_left_to_a_person(start, end, is_inside):
    found = row(9, FULL | {"area_of_use": ["EL", "GB"]}, between(start, end))
    assert (found.outcome, found.open_to) == (("compatible", []) if is_inside else ("unknown", ["manual"]))


def test_even_a_link_is_not_compatible_outside_the_area_of_use():
    train, route = Train.model_validate({"area_of_use": ["DE"]}), [section("", link=True)]
    assert check_route(train, route).verdict == find_on_route(train, route).verdict == "unknown"


def test_a_text_keeps_its_row_open_in_its_country_and_is_quoted():
    texts = [{"countries": ["CZ"], "row": 32, "text": "Not in tunnels"}, {"text": "Only by day"}]
    vehicle = FULL | {"non_coded_restrictions": texts}
    for number, text in ((32, "Not in tunnels"), (9, "Only by day")):
        (found,) = row(number, vehicle, section(RUNNABLE)).stretches
        assert found.outcome == "unknown" and text in found.manual_checks[0]
    assert row(32, vehicle, between("SK1", "SK2")).outcome == "not_applicable"


def test_a_text_does_not_hide_a_conflict():
    vehicle = FULL | {"non_coded_restrictions": [{"row": 10, "text": "Ask first"}]}
    assert row(10, vehicle, section("ITP_NomGauge=1668")).outcome == "incompatible"


def test_a_runnable_route_goes_round_a_curve_only_for_the_vehicle_that_is_restricted_there():
    def line(start, end, km, radius):
        tracks = [{"id": "1", "direction": "30", "parameters": {"ILL_MinRadHorzCurve": radius}}]
        return {"line": "1", "start": start, "end": end, "length_km": km, "manager": "0099", "tracks": tracks}

    points = [{"id": id, "name": id, "type": "station"} for id in ("EU00001", "LUB", "LUC")]
    sections = [line("EU00001", "LUC", 4, 120), line("EU00001", "LUB", 5, 400), line("LUB", "LUC", 5, 400)]
    railway = Railway(
        LU=json.dumps({"country": "LU", "operational_points": points, "sections": sections}).encode()
    )
    found = {}
    for country in ("LU", "BE"):
        limits = [{"countries": [country], "min_curve_radius_m": 160}]
        vehicle = {"min_curve_radius_m": 90, "coded_restrictions": limits}
        check = railway.check("EU00001", "LUC", vehicle, avoid_incompatible=True)
        found[country] = (len(check.route.legs), check.rows[12].outcome)
    assert found == {"LU": (2, "compatible"), "BE": (1, "compatible")}
