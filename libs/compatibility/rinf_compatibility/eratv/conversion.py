"""Converts an ERATV export to a vehicle: which characteristic fills which field."""

import textwrap
from collections.abc import Callable, Mapping
from datetime import UTC, date, datetime

from pydantic import BaseModel, ValidationError

from rinf_compatibility.eratv import readings as read
from rinf_compatibility.eratv import signalling
from rinf_compatibility.eratv.authorisations.reader import read_authorisations
from rinf_compatibility.eratv.document import EratvError, RawValue, read_document
from rinf_compatibility.eratv.export import EratvExport, means_none, supply_in
from rinf_compatibility.eratv.load_table import load_table
from rinf_compatibility.eratv.report import Conversion
from rinf_contracts.vehicles import CurrentCollection, Vehicle

Readers = Mapping[str, Callable[[EratvExport], object]]

_MAX_RESTRICTIONS = 200
_MAX_TEXT_LENGTH = 2000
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
    "gauges": read.gauges,
    "temperature_ranges": lambda e: e.coded("4.3.1", "temperature-ranges"),
    "severe_climate": lambda e: read.match_wording(e, "4.3.3", _CLIMATES),
    "fire_category": read.fire_category,
    "line_category": read.line_category,
    "load_table": load_table,
    "mass_t": lambda e: read.max_load(e, "4.5.2"),
    "axle_load_t": lambda e: read.max_load(e, "4.5.3"),
    "running_pairs": read.running_pairs,
    "rail_inclinations": read.rail_inclinations,
    "max_deceleration_m_s2": lambda e: e.amount("4.7.1"),
    "brake_thermal_case": read.thermal_case,
    "parking_gradient_per_mille": read.parking_gradient,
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
    "etcs_levels": signalling.etcs_levels,
    "class_b_protection": lambda e: e.coded("4.13.1.5", "train-protection-legacy-systems"),
    "etcs_compatibilities": lambda e: e.coded("4.13.1.8", "etcs-system-compatibilities"),
    "train_integrity": lambda e: e.flag("4.13.1.9"),
    "safe_consist_length_sil": lambda e: read.match_wording(e, "4.13.1.10", _SAFETY_LEVELS),
    "etcs_versions": signalling.etcs_versions,
    "gsmr": lambda e: signalling.is_present(e, "4.13.2.1"),
    "class_b_radio": lambda e: e.coded("4.13.2.3", "legacy-radio-systems"),
    "radio_voice_compatibilities": lambda e: e.coded("4.13.2.5", "radio-system-compatibilities-voice"),
    "radio_data_compatibilities": lambda e: e.coded("4.13.2.8", "radio-system-compatibilities-data"),
    "voice_sim_networks": lambda e: e.coded("4.13.2.10", "gsmr-networks"),
    "data_sim_networks": lambda e: e.coded("4.13.2.11", "gsmr-networks"),
    "group_555": lambda e: e.flag("4.13.2.12"),
    "train_detection_systems": lambda e: e.coded("4.14.1", "train-detection"),
}


def convert(text: str, today: date | None = None) -> Conversion:
    """Convert an export, or raise `EratvError`. An unreadable value is reported and left unknown."""
    characteristics, authorisations = read_document(text)
    export = EratvExport(characteristics)
    fields = _read_fields(Vehicle, _VEHICLE_READERS, export)
    fields |= read_authorisations(export, authorisations, fields, today or datetime.now(UTC).date())
    fields["non_coded_restrictions"] = _non_coded_restrictions(export)
    fields = {name: value for name, value in fields.items() if value is not None}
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
    if authorisations:
        known |= {"coded_restrictions", "non_coded_restrictions"}
    export.report.missing = [name for name in Vehicle.model_fields if name not in known]
    try:
        vehicle = Vehicle.model_validate(fields | {"by_supply": differing or None})
    except ValidationError as error:
        # Left out like other values, a restriction would let the vehicle pass where it may not run.
        detail = error.errors()[0]
        raise EratvError(
            f"The export does not fit a vehicle's {detail['loc'][0]}: {detail['msg']}."
        ) from error
    return Conversion(vehicle=vehicle, import_report=export.report)


def _non_coded_restrictions(export: EratvExport) -> list[dict[str, object]] | None:
    """Return a restriction for each text, or where they are too many, for each row. A long one is divided."""
    are_many = sum(map(len, export.open_texts.values())) > _MAX_RESTRICTIONS // 2
    return [
        {name: value or None for name, value in subject._asdict().items()} | {"text": piece}
        for subject, texts in export.open_texts.items()
        for text in ([" | ".join(texts)] if are_many else texts)
        for piece in textwrap.wrap("".join(filter(str.isprintable, text)), _MAX_TEXT_LENGTH)
    ] or None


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
        if number.startswith("4.") and number not in export.used and characteristic.values:
            export.unused(number, characteristic.values)
