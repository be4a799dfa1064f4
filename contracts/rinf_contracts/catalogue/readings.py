"""Parses a parameter's text into a typed value, called a reading."""

from collections.abc import Callable
from functools import partial

from msgspec import Struct

from rinf_contracts.catalogue import _structure_parsing, parsing
from rinf_contracts.catalogue.composites import Composite, Location, RailwayLocation
from rinf_contracts.catalogue.geometry import read_geometry
from rinf_contracts.catalogue.model import Code, CodeList, Parameter, ValueType
from rinf_contracts.network import Entry
from rinf_contracts.values import read_number, read_position

Reading = bool | float | str | Code | Composite


class ValueChange(Struct, frozen=True):
    """A location point: the place on a track from which a parameter has another value."""

    kilometre: float | None
    value: Reading | None
    location: Location | None = None


class Varying(Struct, frozen=True):
    """A value that changes along the track."""

    value: Reading | None
    changes: tuple[ValueChange, ...]


_PARSERS: dict[ValueType, Callable[[str], Composite | None]] = {
    ValueType.GRADIENT_PROFILE: parsing.read_gradient_profile,
    ValueType.RAISED_PANTOGRAPHS: parsing.read_raised_pantographs,
    ValueType.PHASE_SEPARATION: parsing.read_separation,
    ValueType.SYSTEM_SEPARATION: parsing.read_separation,
    ValueType.DECLARATION: parsing.read_declaration,
    ValueType.VERTICAL_RADIUS: parsing.read_vertical_radius,
    ValueType.GEOMETRY: read_geometry,
    ValueType.SIGNAL_LOCATION: _structure_parsing.read_signal_location,
    ValueType.TUNNEL_AREA: _structure_parsing.read_tunnel_area,
    ValueType.RADIO_BLOCK_CENTRE: _structure_parsing.read_radio_block_centre,
    ValueType.BRAKE_MODEL: _structure_parsing.read_brake_model,
    ValueType.MAGNETIC_FIELD: _structure_parsing.read_magnetic_field,
    ValueType.DETECTION_LIMITATION: _structure_parsing.read_detection_limitation,
}
_PARSERS_WITH_LABELS: dict[ValueType, Callable[[str, parsing.FindCode], Composite | None]] = {
    ValueType.LOAD_CAPABILITY: parsing.read_load_capability,
    ValueType.DISTANCE_MARKS: _structure_parsing.read_distance_marks,
    ValueType.VEHICLE_IMPEDANCE: _structure_parsing.read_vehicle_impedance,
}


def read_value(
    parameter: Parameter, text: str, codes: CodeList | None, *, by_label: bool = False
) -> Reading | None:
    """Parse a parameter's text. `by_label` also accepts a code's label, which people may type but files may not use."""
    if parse := _PARSERS.get(parameter.type):
        return parse(_normalise(text))
    if parse_with_labels := _PARSERS_WITH_LABELS.get(parameter.type):
        return parse_with_labels(_normalise(text), partial(_find_code, codes, True))
    find = partial(_find_code, codes, by_label)
    match parameter.type:
        case ValueType.INTEGER | ValueType.DECIMAL:
            return read_number(text)
        case ValueType.BOOLEAN:
            # A later version of the law may have turned the yes or no into a list.
            return {"Y": True, "N": False}.get(text.strip().upper(), find(text))
        case ValueType.CODE:
            bare = text.strip()
            return find(text) or (bare if codes and codes.accepts_unlisted(bare) else None)
        case ValueType.CONTACT_STRIP:
            return parsing.read_contact_strip(_normalise(text), find)
        case ValueType.POSITION | ValueType.RAILWAY_LOCATION:
            return None
    return text.strip() or None


def read_location(entry: Entry) -> Location | None:
    position = read_position(entry)
    return Location(*position, read_number(entry.attribute("Kilometer"))) if position else None


def read_railway_location(entry: Entry) -> RailwayLocation | None:
    kilometre = read_number(entry.attribute("Kilometer"))
    line = (entry.attribute("NationalIdentNum") or "").strip()
    return RailwayLocation(kilometre, line) if line and kilometre is not None else None


def _normalise(text: str) -> str:
    return " ".join(text.replace("\N{MINUS SIGN}", "-").split())


def _find_code(codes: CodeList | None, by_label: bool, text: str) -> Code | None:
    if codes is None:
        return None
    return codes.find(text) if by_label else codes.get(text)
