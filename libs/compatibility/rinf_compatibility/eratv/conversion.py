"""Converts an ERATV export to a vehicle: which characteristic fills which field."""

import re
from collections.abc import Callable, Mapping

from pydantic import BaseModel, ValidationError

from rinf_compatibility.eratv import readings as read
from rinf_compatibility.eratv.document import RawValue, read_characteristics
from rinf_compatibility.eratv.export import EratvExport, means_none, supply_in
from rinf_compatibility.eratv.report import Conversion
from rinf_contracts.vehicles import CurrentCollection, Vehicle

Readers = Mapping[str, Callable[[EratvExport], object]]

# The second number counts the states that have authorised the type.
_RESTRICTIONS = re.compile(r"3\.\d+\.2\.[34]")
_STATUS = re.compile(r"3\.\d+\.2\.1")
_CLIMATES: dict[str, object] = {
    r"\b(not?|non)\b.?severe|nominal|^normal|\bS1\b": False,
    r"severe(?!.*(except|restrict))": True,
}
_BEARING_MONITORING: dict[str, object] = {
    r"^(not|non|none)\b(?! applicable)|\b(not|non)\b.?(detectable|TSI)": "non_tsi",
    r"(?<!no )(?<!not )(?<!operators )on.?board(?!.*(not fitted|active in))": "on_board",
    r"(line|track).?side(?!.*not given)": "trackside",
}
_SAFETY_LEVELS: dict[str, object] = {
    **{rf"(SIL ?|^Y\+){level}": level for level in (4, 3, 2, 1)},
    r"^(no|false|N$)": 0,
}

_SUPPLY_READERS: Readers = {
    "standstill_current_a": lambda e: e.amount("4.10.4"),
    "min_wire_height_m": lambda e: read.wire_height(e, highest=False),
    "max_wire_height_m": lambda e: read.wire_height(e, highest=True),
    "pantograph_heads": lambda e: e.coded("4.10.6", "compliant-pantograph-heads", "other-pantograph-heads"),
    "raised_pantographs": lambda e: e.amount("4.10.7"),
    "pantograph_spacing_m": lambda e: e.amount("4.10.8", "m", min),
    "contact_strip_materials": lambda e: e.coded("4.10.10", "contact-strip-materials"),
    "automatic_dropping_device": lambda e: e.flag("4.10.11"),
    "current_limitation": lambda e: e.flag("4.10.14"),
    "contact_force_n": read.contact_force,
}
_VEHICLE_READERS: Readers = {
    "name": lambda e: e.text("1.1")[:200] or None,
    "type_id": lambda e: e.text("0.1") or e.text("0.2") or None,
    "hauled": read.hauled,
    "carries_passengers": read.carries_passengers,
    "max_speed_kmh": lambda e: e.amount("4.1.2.1", "km/h"),
    "track_gauges": read.track_gauges,
    "gauge_changeover_facilities": lambda e: (
        [v.text for v in e.values("4.1.11") if not means_none(v)] or None
    ),
    "gauges": lambda e: e.coded("4.2.1", "gaugings"),
    "temperature_ranges": lambda e: e.coded("4.3.1", "temperature-ranges"),
    "severe_climate": lambda e: read.match_wording(e, "4.3.3", _CLIMATES),
    "fire_category": read.fire_category,
    "line_category": read.line_category,
    "mass_t": lambda e: read.max_load(e, "4.5.2"),
    "axle_load_t": lambda e: read.max_load(e, "4.5.3"),
    "running_pairs": read.running_pairs,
    "rail_inclinations": read.rail_inclinations,
    "max_deceleration_m_s2": lambda e: e.amount("4.7.1"),
    "brake_thermal_case": read.thermal_case,
    "parking_gradient_per_mille": lambda e: e.amount("4.7.3.3", pick=min),
    "eddy_current_brake": lambda e: read.fitting(e, "4.7.4.1"),
    "magnetic_brake": lambda e: read.fitting(e, "4.7.4.2"),
    "regenerative_brake": lambda e: read.fitting(e, "4.7.4.3"),
    "stopping_distance_m": read.stopping_distance,
    "length_m": lambda e: e.amount("4.8.1", "m"),
    "min_wheel_diameter_mm": lambda e: e.amount("4.8.2", "mm", min),
    "min_curve_radius_m": lambda e: e.amount("4.8.4", "m"),
    "min_crest_radius_m": lambda e: e.amount("4.8.5", "m"),
    "min_hollow_radius_m": lambda e: e.amount("4.8.6", "m"),
    "axle_bearing_monitoring": lambda e: read.match_wording(e, "4.9.2", _BEARING_MONITORING),
    "flange_lubrication": lambda e: read.fitting(e, "4.9.3"),
    "own_power": read.own_power,
    "energy_supply_systems": read.supplies,
    "contact_line_systems": read.contact_lines,
    "platform_heights": read.platform_heights,
    "etcs_levels": read.etcs_levels,
    "class_b_protection": lambda e: e.coded("4.13.1.5", "train-protection-legacy-systems"),
    "etcs_compatibilities": lambda e: e.coded("4.13.1.8", "etcs-system-compatibilities"),
    "train_integrity": lambda e: e.flag("4.13.1.9"),
    "safe_consist_length_sil": lambda e: read.match_wording(e, "4.13.1.10", _SAFETY_LEVELS),
    "etcs_versions": read.etcs_versions,
    "gsmr": lambda e: read.is_present(e, "4.13.2.1"),
    "class_b_radio": lambda e: e.coded("4.13.2.3", "legacy-radio-systems"),
    "radio_voice_compatibilities": lambda e: e.coded("4.13.2.5", "radio-system-compatibilities-voice"),
    "radio_data_compatibilities": lambda e: e.coded("4.13.2.8", "radio-system-compatibilities-data"),
    "voice_sim_networks": lambda e: e.coded("4.13.2.10", "gsmr-networks"),
    "data_sim_networks": lambda e: e.coded("4.13.2.11", "gsmr-networks"),
    "group_555": lambda e: e.flag("4.13.2.12"),
    "train_detection_systems": lambda e: e.coded("4.14.1", "train-detection"),
}


def convert(text: str) -> Conversion:
    """Convert an export, or raise `EratvError`. An unreadable value is reported and left unknown."""
    export = EratvExport(read_characteristics(text))
    fields = _read_fields(Vehicle, _VEHICLE_READERS, export)
    by_supply = {
        supply: _read_fields(CurrentCollection, _SUPPLY_READERS, export.under(supply))
        for supply in read.supplies(export) or ()
    }
    first = next(iter(by_supply.values())) if by_supply else _read_without_supply(export)
    fields |= {
        name: value for name, value in first.items() if all(e.get(name) == value for e in by_supply.values())
    }
    differing = {
        supply: own
        for supply, values in by_supply.items()
        if (own := {n: v for n, v in values.items() if n not in fields})
    }
    _report_unused(export)
    known = {"by_supply", *fields}.union(*differing.values())
    export.report.missing = [name for name in Vehicle.model_fields if name not in known]
    vehicle = Vehicle.model_validate(fields | {"by_supply": differing or None})
    return Conversion(vehicle=vehicle, import_report=export.report)


def _read_without_supply(export: EratvExport) -> dict[str, object]:
    """Read current collection if the values name one supply system at most. Mixed, a head would pass under another."""
    numbers = [number for number in export.characteristics if number.startswith("4.10.")]
    systems = {supply_in(v.configuration) for n in numbers for v in export.characteristics[n].values}
    if len(systems - {None}) < 2:
        return _read_fields(CurrentCollection, _SUPPLY_READERS, export)
    export.unmapped("4.10.1", "The supply systems for these values are not listed.", export.values(*numbers))
    return {}


def _read_fields(model: type[BaseModel], readers: Readers, export: EratvExport) -> dict[str, object]:
    fields = {}
    for name, reader in readers.items():
        if (value := reader(export)) is None:
            continue
        try:
            model.model_validate({name: value})
            fields[name] = value
        except ValidationError as error:
            export.unmapped(
                "", f"It does not fit {name}: {error.errors()[0]['msg']}.", [RawValue(str(value))]
            )
    return fields


def _report_unused(export: EratvExport) -> None:
    for number, characteristic in export.characteristics.items():
        if number in export.used or not characteristic.values:
            continue
        if _RESTRICTIONS.fullmatch(number):
            texts = [RawValue(value.text) for value in characteristic.values]
            export.unmapped(number, "Restrictions of an authorisation are not checked. Read them.", texts)
        elif _STATUS.fullmatch(number) and export.text(number).lower() not in ("active", "valid"):
            export.unmapped(number, "This authorisation may not be in force.", characteristic.values)
        elif number.startswith("4."):
            export.remark(export.report.unused, number, "No check compares it.", characteristic.values)
