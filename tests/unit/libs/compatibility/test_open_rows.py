"""Which rows are open for which kind of vehicle, and for whom."""

import pytest

from rinf_compatibility import check_route
from rinf_contracts.network import Kind
from rinf_contracts.vehicles import Train
from tests.harness.builders.compatibility import FULL, part, row, section, station

WAGON = {"hauled": True, "carries_passengers": False}
COACH = {"hauled": True, "carries_passengers": True}
ANY_VEHICLE = {1, 2, 5, 8, 9, 10, 11, 13, 15, 16, 19, 20}
SIGNALLING = set(range(35, 46))
DC = "ECS_SystemType=10; ECS_VoltFreq=DC 3kV"


@pytest.mark.parametrize(
    ("vehicle", "more"),
    [
        (WAGON, set()),
        (COACH, {17, 18, 33, 34}),
        (WAGON | {"max_speed_kmh": 200}, {17, 18}),
        (COACH | {"class_b_protection": ["LS"]}, {6, 14, 17, 18, 33, 34} | SIGNALLING),
        ({"own_power": True, "carries_passengers": False}, {6, 7, 14, 17, 18} | SIGNALLING),
        (
            {"energy_supply_systems": ["AC 25kV-50Hz"], "carries_passengers": False,
             "regenerative_brake": "not_fitted"},
            {6, 7, 14, 17, 18, 21, 23, 25, 26, 27, 28, 29, 30} | SIGNALLING,
        ),
    ],
)  # fmt: skip
def test_on_a_track_that_says_nothing_only_what_can_concern_the_vehicle_is_open(vehicle, more):
    route = [section(""), station(part("", kind=Kind.POINT_TRACK), n=1)]
    rows = check_route(Train.model_validate(vehicle), route).rows
    assert {each.number for each in rows if each.outcome == "unknown"} == ANY_VEHICLE | more


@pytest.mark.parametrize(
    ("number", "said", "vehicle", "outcome"),
    [
        (6, "IHS_FlangeLubeForbidden=Y", WAGON | {"flange_lubrication": "always_on"}, "incompatible"),
        (17, "ILR_MagneticBrakes=not allowed", WAGON | {"magnetic_brake": "always_on"}, "incompatible"),
        (8, "IHS_HABDExist=NYA", {"axle_bearing_monitoring": "on_board"}, "not_applicable"),
        (15, "ILL_GradProfile=+0.0(+1.0)", {}, "compatible"),
        (19, "", {"temperature_ranges": ["Tx"]}, "not_applicable"),
        (30, DC, {"energy_supply_systems": ["DC 3kV"], "automatic_dropping_device": True}, "not_applicable"),
        (30, DC, {"energy_supply_systems": ["DC 3kV"], "automatic_dropping_device": False}, "unknown"),
        (26, "ECS_SystemType=Not electrified", {}, "not_applicable"),
        (21, "ECS_SystemType=Not electrified", {"own_power": False}, "incompatible"),
    ],
)
def test_a_value_is_waited_for_only_if_it_can_matter(number, said, vehicle, outcome):
    assert row(number, vehicle, section(said)).outcome == outcome


def test_class_b_is_not_open_beside_the_european_system_that_both_sides_have():
    track = section("CPE_Level=2; CPO_LegacyTrainProtection=LS; CRG_Version=Baseline 1")
    vehicle = {"etcs_levels": [2], "class_b_protection": [], "gsmr": True}
    outcomes = [row(number, vehicle, track).outcome for number in (35, 44, 39, 45)]
    assert outcomes == ["unknown", "not_applicable"] * 2


def test_the_wagons_of_a_freight_train_need_no_deceleration_and_the_train_no_fire_category():
    locomotive = {"carries_passengers": False, "max_deceleration_m_s2": 1.2, "fire_category": "none"}
    train = {"vehicles": [locomotive, WAGON], "stopping_distance_m": 900}
    outcomes = [
        row(14, train, section(f"CBP_MaxBrakeDist=1000; ILR_MaxDeceleration={n}")).outcome for n in (2.5, 1.3)
    ]
    assert outcomes == ["compatible", "unknown"]
    tunnel = section(part("", part("ITU_FireCatReq=B", kind=Kind.SECTION_TUNNEL)))
    assert row(32, train, tunnel).outcome == "not_applicable"


@pytest.mark.parametrize(
    ("number", "said", "vehicle", "fields", "parameters"),
    [
        (13, "", {}, ("min_curve_radius_m",), ("1.1.1.1.3.7",)),
        (10, "", {}, ("track_gauges",), ("1.1.1.1.4.1",)),
        (19, "IPP_TempRange=10", {"temperature_ranges": []}, ("temperature_ranges",), ()),
        (26, f"{DC}; EPA_TSIHeads=none", FULL, (), ("1.1.1.2.3.2",)),
        (26, f"{DC}; EPA_TSIHeads=20; EPA_OtherHeads=NYA", FULL, (), ("1.1.1.2.3.2",)),
        (21, "ECS_SystemType=Not electrified", {}, ("own_power",), ()),
        (
            30,
            "ECS_SystemType=10",
            {"energy_supply_systems": ["DC 3kV"]},
            (),
            ("1.1.1.2.2.1.2", "1.1.1.2.5.3"),
        ),
    ],
)
def test_an_open_row_names_all_that_it_lacks(number, said, vehicle, fields, parameters):
    (found,) = row(number, vehicle, section(said)).stretches
    assert (found.missing_fields, found.missing_parameters, found.manual_checks) == (fields, parameters, ())
