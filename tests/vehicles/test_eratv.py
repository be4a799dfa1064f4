import pytest

from rinf_chassis.web.problems import Problem
from rinf_query.vehicles.bodies import read_vehicle


def characteristic(number, *values, unit="", under=""):
    listed = "".join(f"<Value>{value}</Value><Unit>{unit}</Unit>" for value in values)
    inner = f"<Characteristic><Name>{under}</Name>{listed}</Characteristic>"
    return f"<Name>About {number}</Name><Code>{number}</Code><Configurations>{inner}</Configurations>"


def export(*characteristics):
    return f"<VehicleType><Characteristic>{''.join(characteristics)}</Characteristic></VehicleType>"


def imported(*characteristics):
    return read_vehicle(export(*characteristics).encode())


def test_a_real_locomotive_keeps_the_values_of_each_supply(shared_data):
    found = read_vehicle(
        (shared_data / "vehicle-types/VehicleType_11-057-0018-9-001_PUBLISHED.xml").read_bytes()
    )
    vehicle = found.vehicle
    assert (vehicle.mass_t, vehicle.axle_load_t, vehicle.max_speed_kmh) == (90, 22.5, 200)
    assert vehicle.under("DC 3kV").pantograph_heads == ("1450 mm",)
    assert vehicle.under("DC 1.5kV").standstill_current_a == 300
    assert ["ZUB262ct/INTEGRA"] in [remark.values for remark in found.import_report.unmapped]


def test_a_multiple_unit_in_the_newer_form_is_read():
    vehicle = imported(
        characteristic("1.5", "Self-propelled passenger trainset"),
        characteristic("4.2.1", "G1", "Gl2"),
        characteristic("4.5.1.1", "C2", "D4"),
        characteristic("4.6.4", "0160.00", "0150.00", under="1435mm"),
        characteristic("4.7.5", "a: 0650.00", "c: 0690.00", unit="m"),
        characteristic("4.8.1", "70,5", unit="m"),
        characteristic("4.10.1", "AC 15kV-16.7Hz", "Autonomous"),
        characteristic("4.12.3.1", "with 800 mm floor: 760mm, 550mm, 350mm"),
        characteristic("4.13.1.1", "None"),
    ).vehicle
    assert (vehicle.hauled, vehicle.carries_passengers, vehicle.own_power) == (False, True, True)
    assert (vehicle.gauges, vehicle.line_category, vehicle.etcs_levels) == (("G1", "GI2"), "C2", ())
    assert (vehicle.length_m, vehicle.stopping_distance_m) == (70.5, 690)
    assert vehicle.platform_heights == ("760", "550", "300-380")
    assert vehicle.running_pairs[0].cant_deficiency_mm == 150


def test_a_wagon_is_taken_fully_laden():
    vehicle = imported(
        characteristic("1.4", "Freight wagons"),
        characteristic("4.1.3", "1435/1668"),
        characteristic("4.5.1.1", "A", "D4", "C2"),
        characteristic("4.5.3.2", "22.500", unit="kg"),
    ).vehicle
    assert (vehicle.hauled, vehicle.line_category, vehicle.axle_load_t) == (True, "D4", 22.5)
    assert (vehicle.track_gauges, vehicle.energy_supply_systems) == (("1435", "1668"), ())


def test_what_is_not_understood_is_reported_and_stays_unknown():
    found = imported(
        characteristic("4.2.1", "see drawing"),
        characteristic("4.8.1", "long"),
        characteristic("4.8.4", "9999999"),
    )
    assert [remark.values for remark in found.import_report.unmapped] == [
        ["see drawing"],
        ["long"],
        ["9999999.0"],
    ]
    assert {"gauges", "length_m", "min_curve_radius_m"} <= set(found.import_report.missing)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "windows-1250"])
def test_any_marked_encoding_is_read(encoding):
    text = export(characteristic("1.1", "Žehlička"), characteristic("4.8.1", "14"))
    body = f'<?xml version="1.0" encoding="{encoding}"?>{text}'.encode(encoding)
    assert read_vehicle(body).vehicle.name == "Žehlička"


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("", "neither"),
        ("<VehicleType>", "not well formed"),
        ("<RINFData/>", "without a <VehicleType>"),
        ("<VehicleType/>", "no technical characteristics"),
        ('<!DOCTYPE v [<!ENTITY e "14">]>' + export(characteristic("4.8.1", "&e;")), "never expanded"),
    ],
)
def test_what_is_no_export_is_refused_with_its_cause(body, cause):
    with pytest.raises(Problem, match=cause):
        read_vehicle(body.encode())
