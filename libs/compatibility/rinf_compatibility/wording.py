"""Formats the track and vehicle values that a check compared."""

from pydantic import BaseModel

from rinf_compatibility.facts import TrackFacts, parameters_on
from rinf_compatibility.rows import CheckRow
from rinf_compatibility.rules.authorisation import NARROWED_FIELDS, RUNNING, coded_in
from rinf_compatibility.rules.brakes import steepest
from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.vehicles import LoadLimit, Train, Vehicle

_NOT_GIVEN = "not given"


def format_track_value(row: CheckRow, track: TrackFacts) -> str:
    names = [name for name in row.reads if track.index.get(name)]
    names = [name for name in names if not track.does_not_apply(name)] or names[:1]
    if len(names) == 1 and names[0] == row.reads[0]:
        return _format_parameter(names[0], track)
    parameters = parameters_on(track.kind)
    return "; ".join(f"{parameters[n].name}: {_format_parameter(n, track)}" for n in names) or _NOT_GIVEN


def _format_parameter(name: str, track: TrackFacts) -> str:
    parameter = parameters_on(track.kind)[name]
    if name == "ILL_GradProfile" and (profiles := track.values(name)):
        return f"up to {max(steepest(p) for p in profiles):g} ‰"
    return ", ".join(
        dict.fromkeys(load_catalogue().in_words(parameter, entry) for entry in track.index[name])
    )


def format_vehicle_value(row: CheckRow, vehicle: Vehicle, train: Train, country: str | None) -> str:
    values = {field: getattr(vehicle, field) for field in row.vehicle}
    for field in values:
        whole = train.total_length_m if field == "length_m" else getattr(train, field, None)
        if whole is not None and (row.scope == "train" or row.id == "raised_pantographs"):
            values[field] = whole
    stated = [f"{field}: {_format_value(value)}" for field, value in values.items() if value is not None]
    stated += dict.fromkeys(_format_restrictions(row, vehicle, country))
    return "; ".join(stated) or ("hauled" if vehicle.hauled and row.id == "energy_supply" else _NOT_GIVEN)


def _format_restrictions(row: CheckRow, vehicle: Vehicle, country: str | None) -> list[str]:
    """Return what the authorisation for a country adds to the vehicle's values in a row."""
    fields = [name for name, narrowed in NARROWED_FIELDS.items() if narrowed in row.vehicle]
    fields += ["max_speed_kmh", "max_coupled_units"] * (row is RUNNING)
    values = ((field, getattr(each, field)) for each in coded_in(vehicle, country) for field in fields)
    return [f"authorised {field}: {_format_value(value)}" for field, value in values if value is not None]


def _format_value(value: object) -> str:
    match value:
        case bool():
            return "yes" if value else "no"
        case float():
            return f"{value:g}"
        case tuple():
            return ", ".join(map(_format_value, value)) or "none"
        case LoadLimit():
            speed = f" up to {value.speed_kmh:g} km/h" if value.speed_kmh else ""
            return f"{value.line_category} {value.payload_t:g} t{speed}"
        case BaseModel():
            fields = (f"{key} {_format_value(item)}" for key, item in value if item is not None)
            return f"({', '.join(fields)})"
    return str(value)
