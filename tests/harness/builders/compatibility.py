"""Tracks and routes in few words: 'ITP_NomGauge=1435; ECS_VoltFreq@a=DC 3kV; IPP_LoadCap=NYA'."""

from rinf_compatibility import PointStretch, SectionStretch, check_inputs_of, check_route
from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.network import Entry, Kind, Part
from rinf_contracts.vehicles import Train

FULL = {
    "type_id": "99-001-0001-0-001", "carries_passengers": True, "track_gauges": [1435], "gauges": ["GB"],
    "load_units": [{"kind": "swap_body", "profile_number": 45}], "max_speed_kmh": 160, "length_m": 20, "mass_t": 88,
    "axle_load_t": 22, "running_pairs": [{"speed_kmh": 160, "cant_deficiency_mm": 150}], "rail_inclinations": ["1/40"],
    "min_wheel_diameter_mm": 840, "min_curve_radius_m": 150, "min_crest_radius_m": 250, "min_hollow_radius_m": 300,
    "flange_lubrication": "switchable", "axle_bearing_monitoring": "trackside", "temperature_ranges": ["T1"],
    "severe_climate": False, "fire_category": "A", "platform_heights": [550], "max_deceleration_m_s2": 1.5,
    "stopping_distance_m": 900, "brake_thermal_case": {"gradient_per_mille": 21}, "parking_gradient_per_mille": 30,
    "eddy_current_brake": "switchable", "magnetic_brake": "switchable", "regenerative_brake": "switchable",
    "energy_supply_systems": ["DC 3kV", "AC 25kV-50Hz"], "umax2_v": 29000, "cab_to_pantograph_m": 15,
    "pantograph_heads": ["1950 mm (Type 1)"], "contact_strip_materials": ["plain carbon"], "min_wire_height_m": 4.8,
    "max_wire_height_m": 6.5, "standstill_current_a": 200, "contact_force_n": 90, "current_limitation": False,
    "automatic_dropping_device": False, "raised_pantographs": 2, "pantograph_spacing_m": 10,
    "train_detection_systems": ["track circuit"], "etcs_levels": [2], "etcs_compatibilities": ["ESC-SE-01-HiL2"],
    "etcs_versions": ["1.0", "2.0"], "train_integrity": False, "safe_consist_length_sil": 2,
    "class_b_protection": ["LS"], "gsmr": True, "radio_voice_compatibilities": ["RSC-ES-01-V"],
    "radio_data_compatibilities": ["RSC-ES-01-D"], "voice_sim_networks": ["GSM-R A"], "data_sim_networks": ["GSM-R A"],
    "group_555": False, "class_b_radio": ["SRO"],
}  # fmt: skip


def part(said="", *inside, kind=Kind.SECTION_TRACK):
    statements = (statement.strip().split("=") for statement in said.split(";") if statement.strip())
    return Part(kind, entries=[_entry(kind, *statement) for statement in statements], parts=list(inside))


def _entry(kind, name, value):
    id, _, group = name.partition("@")
    if value in ("NYA", "n/a"):
        return Entry(id, "N" if value == "n/a" else value, set=group or None)
    catalogue = load_catalogue()
    parameter = catalogue.of_entry(kind, Entry(id))
    return Entry(id, "Y", catalogue.to_submitted(parameter, value) or value, set=group or None)


def section(track, n=0, **more):
    ends = {"from_id": f"CZ{n}", "from_name": f"P{n}", "to_id": f"CZ{n + 1}", "to_name": f"P{n + 1}"}
    track = part(track) if isinstance(track, str) else track
    return SectionStretch(
        track=track and check_inputs_of(track), from_km=n * 10, to_km=n * 10 + 10, **ends, **more
    )


def station(*inside, said="", n=0, stops=True):
    point = part(said, *inside, kind=Kind.OPERATIONAL_POINT)
    tracks = [check_inputs_of(each) for each in inside if each.kind is Kind.POINT_TRACK]
    where = {"id": f"CZ{n}", "name": f"P{n}", "km": n * 10}
    return PointStretch(point=check_inputs_of(point), tracks=tracks, stop=point if stops else None, **where)


def row(number, vehicle, *stretches):
    return check_route(Train.model_validate(vehicle), stretches).rows[number - 1]
