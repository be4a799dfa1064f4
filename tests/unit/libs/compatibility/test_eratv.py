import pytest

from rinf_chassis.http.problems import Problem
from rinf_query.api.journeys.vehicles.bodies import read_vehicle
from tests.harness.builders.eratv import characteristic, export, imported


def test_a_real_locomotive_keeps_the_values_of_each_supply(shared_data):
    found = read_vehicle(
        (shared_data / "vehicle-types/VehicleType_11-057-0018-9-001_PUBLISHED.xml").read_bytes()
    )
    vehicle = found.vehicle
    assert (vehicle.mass_t, vehicle.axle_load_t, vehicle.max_speed_kmh) == (90, 22.5, 200)
    assert vehicle.under("DC 3kV").pantograph_heads == ("1450 mm",)
    assert vehicle.under("DC 1.5kV").standstill_current_a == 300
    assert vehicle.area_of_use == ("DE", "CH", "AT") and vehicle.non_coded_restrictions is None
    (limits,) = vehicle.coded_restrictions
    assert (limits.countries, limits.min_curve_radius_m, limits.gauges) == (("DE",), 140, ("G2",))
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
        (export(characteristic("4.1.1", "2")), "no technical characteristics"),
        ('<!DOCTYPE v [<!ENTITY e "14">]>' + export(characteristic("4.8.1", "&e;")), "never expanded"),
    ],
)
def test_what_is_no_export_is_refused_with_its_cause(body, cause):
    with pytest.raises(Problem, match=cause):
        read_vehicle(body.encode())


@pytest.mark.parametrize(
    ("category", "subcategory", "hauled", "passengers"),
    [
        ("Traction vehicles", "Shunter", False, False),
        ("Traction vehicles", "Electric multiple unit", False, True),
        ("Hauled passenger vehicles", "Driving trailer", True, True),
        ("Hauled passenger vehicles", "Van", True, False),
        ("Special vehicles", "Hauled special vehicle", True, False),
        ("Triebfahrzeuge", "Triebwagen", False, True),
        ("Güterwagen", "", True, False),
        ("Traction vehicles", "", False, None),
        ("Vetokalusto", "Sähköjuna", None, None),
    ],
)
def test_the_kind_of_vehicle_is_read_and_never_guessed(category, subcategory, hauled, passengers):
    found = imported(
        characteristic("1.4", category), characteristic("1.5", subcategory), characteristic("4.8.1", "20")
    )
    assert (found.vehicle.hauled, found.vehicle.carries_passengers) == (hauled, passengers)
    assert bool(found.import_report.unmapped) == (passengers is None)


@pytest.mark.parametrize(
    ("number", "text", "unit", "field", "value"),
    [
        ("4.5.3.1", "22,5 t", "", "axle_load_t", 22.5),
        ("4.5.3.1", "22.500 kg", "kg", "axle_load_t", 22.5),
        ("4.5.3.1", "22.5", "kg", "axle_load_t", None),
        ("4.5.3.1", "220", "kN", "axle_load_t", None),
        ("4.8.1", "18980 mm", "m", "length_m", 18.98),
        ("4.1.2.1", "100", "mph", "max_speed_kmh", 160.934),
        ("4.3.3", "Not severe", "", "severe_climate", False),
        ("4.9.2", "Line side, no on-board equipment", "", "axle_bearing_monitoring", "trackside"),
        ("4.7.4.2.1", "Nein", "", "magnetic_brake", "not_fitted"),
        ("4.10.1", "Dízel", "", "own_power", None),
        ("4.10.6", "1950", "mm", "pantograph_heads", ("1950 mm (Type 1)",)),
        ("4.13.1.1", "Niveau 1", "", "etcs_levels", ("1",)),
        ("4.13.2.1", "Keine", "", "gsmr", False),
        ("4.13.2.1", "Ei ole", "", "gsmr", None),
    ],
)
def test_a_typed_value_is_read_rightly_or_reported(number, text, unit, field, value):
    found = imported(characteristic(number, text, unit=unit))
    assert getattr(found.vehicle, field) == value
    assert [remark.eratv for remark in found.import_report.unmapped] == [number] * (value is None)


def test_the_values_of_unlisted_supply_systems_are_not_mixed():
    found = imported(
        characteristic("4.10.6", "1950", under="1435mm / AC 15kV-16.7Hz"),
        characteristic("4.10.6", "1450", under="1435mm / DC 3kV"),
    )
    assert found.vehicle.pantograph_heads is None
    assert [remark.eratv for remark in found.import_report.unmapped] == ["4.10.1"]


def test_the_restrictions_and_the_suspension_of_any_state_are_reported():
    found = imported(
        characteristic("3.1.2.1", "Active"),
        characteristic("3.2.2.1", "Suspended"),
        characteristic("3.3.2.4", "Not in tunnels"),
        characteristic("4.8.1", "20"),
    )
    assert [remark.values for remark in found.import_report.unmapped] == [["Suspended"], ["Not in tunnels"]]


@pytest.mark.parametrize(
    ("number", "text", "field", "value"),
    [
        ("1.5", "Self-propelled freight trainset", "carries_passengers", False),
        ("4.2.1", "G1/Gl1", "gauges", {"G1", "GI1"}),
        ("4.2.1", "GB up and GI2 down", "gauges", {"GB", "GI2"}),
        ("4.2.1", "G2 excluding the steps", "gauges", None),
        ("4.2.1", "Below 3250 mm it keeps to UIC 505-1", "gauges", None),
        ("4.3.3", "severe except snowdrift", "severe_climate", None),
        ("4.6.5", "1/20,1/40", "rail_inclinations", {"1/20", "1/40"}),
        ("4.6.5", "N/A", "rail_inclinations", None),
        ("4.9.2", "On board HABD is not fitted", "axle_bearing_monitoring", None),
        ("4.10.1", "1500V AC 50Hz", "energy_supply_systems", None),
        ("4.10.1", "1,25 kV", "energy_supply_systems", None),
        ("4.10.1", "AC 25kV-50Hz / DC 3kV", "energy_supply_systems", {"AC 25kV-50Hz", "DC 3kV"}),
        (
            "4.10.1",
            "None (for hauled passenger vehicles and special vehicles)",
            "energy_supply_systems",
            set(),
        ),
        ("4.10.1", "DC 750V third rail", "contact_line_systems", {"Third Rail"}),
        ("4.10.6", "1950 type 2 / 1600", "pantograph_heads", {"1950 mm (Type2)", "1600 mm (EP)"}),
        ("4.10.15", "0.00097*v²+70", "contact_force_n", None),
        ("4.12.3.1", "from 500 to 600 mm, 1 100 mm", "platform_heights", {"550", "580", "1100"}),
        ("4.4.1", "SRT TSI Freight Locomotive", "fire_category", "none"),
        ("4.4.1", "SRT TSI Category B", "fire_category", "B"),
        ("4.4.1", "A national category", "fire_category", None),
        ("4.7.3.4", "False", "parking_gradient_per_mille", 0),
        ("4.13.1.1", "Regulation 2023/1695, former set #3", "etcs_versions", {"1.0", "1.1", "2.0", "2.1"}),
        ("4.13.1.11", "from 2.0 up to 2.2 inclusive", "etcs_versions", {"2.0", "2.1", "2.2"}),
        ("4.13.1.11", "As baseline 2.3.0d", "etcs_versions", {"1.0", "1.1"}),
        ("4.13.1.2", "2.3.0d", "etcs_versions", {"1.0", "1.1"}),
        ("4.13.1.5", "ATB (ATB-NG)", "class_b_protection", {"ATB new generation"}),
        ("4.13.1.5", "Indusi I60", "class_b_protection", {"INDUSI I60"}),
        ("4.13.1.5", "STM KVB + TVM430", "class_b_protection", {"KVB", "TVM 430"}),
    ],
)
def test_free_text_is_read_whole_and_a_hedged_one_passes_nothing(number, text, field, value):
    found = getattr(imported(characteristic(number, text), characteristic("4.8.1", "20")).vehicle, field)
    assert (set(found) if isinstance(found, tuple) else found) == value


@pytest.mark.parametrize(("radio", "levels"), [("Set_2", ("1", "2")), ("None", ("1",)), ("", None)])
@pytest.mark.parametrize("named", ["Regulation 2016/919 Set_2", "2023/1695, former set #3", "Baseline 4"])
def test_where_only_the_specifications_are_named_the_data_radio_gives_the_level(named, radio, levels):
    found = imported(characteristic("4.13.1.1", named), characteristic("4.13.2.7", radio))
    assert found.vehicle.etcs_levels == levels


def test_a_figure_does_not_stand_for_a_configuration_whose_value_is_not_understood():
    assert imported(characteristic("4.8.4", "90", "see annex", unit="m")).vehicle.min_curve_radius_m is None


@pytest.mark.parametrize("gauges", [["G1 (except the mirrors)"], ["G1", "steps as in the drawing"]])
def test_a_gauge_with_a_reservation_keeps_its_row_open(gauges):
    (restriction,) = imported(characteristic("4.2.1", *gauges)).vehicle.non_coded_restrictions
    assert restriction.row == 2 and gauges[-1] in restriction.text


def test_the_mass_of_an_empty_wagon_does_not_stand_for_the_laden_one():
    found = imported(characteristic("1.4", "Freight Wagons"), characteristic("4.5.2.1", "20000", unit="kg"))
    assert found.vehicle.mass_t is None
    assert [remark.eratv for remark in found.import_report.unmapped] == ["4.5.2.1"]


FUZZ_FINDINGS = {
    "not well formed": "<?xml " * 600_000,
    "unknown encoding": '<?xml version="1.0" encoding="utf-7"?>' + export(characteristic("4.8.1", "+2AA-")),
    "100,000 characters": export(characteristic("4.2.1", ";" * 1_000_000)),
    "10,000 technical values": export(characteristic("4.10.4", *range(10_001))),
    "2,000 different restrictions": export(
        characteristic("4.8.1", 20), characteristic("3.1.2.4", *range(2001))
    ),
    "5,000 characteristics": export(
        characteristic("4.8.1", 20), *(characteristic(f"3.{number}.2.3", "x") for number in range(5000))
    ),
}


@pytest.mark.timeout(120)
@pytest.mark.parametrize("cause", FUZZ_FINDINGS)
def test_an_export_that_once_crashed_or_stalled_the_reader_is_refused(cause):
    with pytest.raises(Problem, match=cause):
        read_vehicle(FUZZ_FINDINGS[cause].encode())


def test_a_long_name_of_a_configuration_is_not_repeated_in_full_with_each_value():
    (remark,) = imported(characteristic("4.99", *range(40), under="x" * 100_000)).import_report.unused
    assert max(map(len, remark.values)) < 600
