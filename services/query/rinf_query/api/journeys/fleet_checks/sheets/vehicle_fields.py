"""The columns of a sheet of vehicles, which are the fields of the vehicle form, and how each cell is read."""

import json
import re
from collections.abc import Iterator, Mapping
from functools import cache, partial

from pydantic import ValidationError

from rinf_contracts.vehicles import Vehicle
from rinf_query.api.journeys.fleet_checks.sheets.values import (
    UNITS,
    NumberReader,
    bracketed,
    is_unit,
    read_list,
    read_yes_or_no,
    unit_in,
)
from rinf_query.api.journeys.vehicles.form import FormField, vehicle_fields
from rinf_query.planning.fleets.lists import causes_of
from rinf_spreadsheets import Columns, name_key

FIELDS = {field.name: field for group in vehicle_fields().vehicle for field in group.fields}

_SYNONYMS = {
    "vehicle": ("locomotive", "rolling stock", "traction unit"),
    "based_on": ("copy of", "example", "saved vehicle", "vehicle id"),
    "formation": ("consist", "composition", "vehicles of the train"),
    "name": ("vehicle name", "designation"),
    "type_id": ("ERATV type", "ERATV ID"),
    "number": ("EVN",),
    "carries_passengers": ("passengers",),
    "max_speed_kmh": ("speed", "maximum speed", "max speed", "vmax", "design speed"),
    "length_m": ("length over buffers",),
    "mass_t": ("weight", "gross weight"),
    "axle_load_t": ("max axle load", "maximum axle load"),
    "line_category": ("load category", "EN category"),
    "area_of_use": ("countries", "authorised in", "authorized in"),
    "gauges": ("gauging", "profile", "reference profile"),
    "min_wheel_diameter_mm": ("wheel diameter", "minimum wheel diameter"),
    "min_curve_radius_m": ("curve radius", "minimum curve radius"),
    "own_power": ("diesel", "self-powered"),
    "energy_supply_systems": ("supply", "power supply", "energy supply", "voltage"),
    "etcs_levels": ("ETCS",),
    "class_b_protection": ("class B", "train protection"),
}
_SEPARATORS = (r"[;|\n]", r",\s", r",(?!\d)|(?<!\d),", r"\s(?:[/+&]|and)\s", ",", r"[/+&]", r"\s")
_NONE = frozenset({"none", "no"})
_SUPPLY = re.compile(
    r"(AC|DC)? ?(\d+(?:\.\d+)?) ?(k?)V ?(AC|DC)?[ /-]*(?:(50|16\.7|16 2/3) ?Hz)? ?(AC)?", re.I
)
_SUPPLIES = {25_000: "AC 25kV-50Hz", 15_000: "AC 15kV-16.7Hz", 3000: "DC 3kV", 1500: "DC 1.5kV"}


@cache
def vehicle_columns() -> Columns:
    names = {name: list(others) for name, others in _SYNONYMS.items()}
    for name, field in FIELDS.items():
        suffix = re.search(r"_(kmh|mm|m|t|a|n|v|percent|per_mille|m_s2)$", name) if field.unit else None
        own = [name[: suffix.start()] if suffix else name, field.label, *names.get(name, ())]
        own += [each.removesuffix("s") for each in own if field.shape == "list" and name != "gauges"]
        units = [unit for unit, factor in UNITS.get(field.unit or "", {}).items() if factor == 1]
        names[name] = [*own, *(f"{each} {unit}" for each in own for unit in units if name_key(unit))]
    names["gauges"].append("loading gauge")
    return Columns(names, fewest=1)


def qualified_headings(headings: Mapping[str, str]) -> Iterator[str]:
    """Say how each heading such as 'Mass (empty)' was taken, since it may mean something else."""
    for name, heading in headings.items():
        if (field := FIELDS.get(name)) and field.unit and not all(map(is_unit, bracketed(heading))):
            yield f"The column {heading[:100]!r} was read in {field.unit}, as: {field.description}"


def read_cell(field: FormField, text: str, heading: str, numbers: NumberReader) -> object:
    """Return a cell's value as the vehicle's JSON has it. Raises `ValueError`."""
    if field.type == "record" or field.shape == "list":
        if text.startswith(("[", "{")):
            return _json(text)
        if name_key(text) in _NONE:
            return {} if field.shape == "map" else None if field.shape == "one" else []
    if field.shape == "map":
        raise ValueError('Give it as JSON, such as {"DC 3kV": {"contact_force_n": 110}}.')
    if field.type == "record":
        records = [_record(field, each.strip(), numbers) for each in re.split(r"[;\n]", text) if each.strip()]
        return records if field.shape == "list" or len(records) != 1 else records[0]
    if field.shape == "one":
        return _one(field, text, numbers, unit_in(heading, field.unit) if field.type == "number" else None)
    if field.name == "gauge_changeover_facilities":
        return [each.strip() for each in re.split(_SEPARATORS[0], text) if each.strip()]
    return read_list(text, partial(_item, field), _SEPARATORS)


def _one(field: FormField, text: str, numbers: NumberReader, unit: str | None = None) -> object:
    if field.type in ("number", "integer"):
        return numbers.read(text, field.unit, unit)
    if field.choices and isinstance(field.choices[0].value, bool):
        return read_yes_or_no(text)
    key = name_key(text)
    if key in _NONE and any(each.value == "not_fitted" for each in field.choices):
        return "not_fitted"
    own = (each.value for each in field.choices if key in (name_key(str(each.value)), name_key(each.label)))
    return next(own, " ".join(text.split()))


def _item(field: FormField, text: str) -> str:
    """Return one item of a list in a spelling that the vehicle takes."""
    dotted = re.sub(r"(?<=\d),(?=\d)", ".", " ".join(text.split()))
    bare = re.sub(r"^(?:ETCS ?)?(?:level ?|L)?(?=\d)| ?mm$", "", dotted, flags=re.IGNORECASE)
    known = {name_key(each.label): each.label for each in field.choices if not each.label[0].isdigit()}
    # A workbook keeps the version 2.0 as the number 2.
    spellings = [known.get(name_key(text), text), bare, f"{bare}.0", bare.replace(":", "/"), _supply(dotted)]
    if field.unit:
        spellings.append(re.sub(r"(?<=^\d)[. ](?=\d{3}$)", "", bare))
    first: ValidationError | None = None
    for spelling in dict.fromkeys(spellings):
        try:
            Vehicle.model_validate({field.name: [spelling]})
        except ValidationError as error:
            first = first or error
        else:
            return spelling
    assert first is not None
    raise ValueError(causes_of(first).partition(": ")[2])


def _supply(text: str) -> str:
    """Return the label of a supply system, such as '25 kV', unless the text names another current or frequency."""
    if not (match := _SUPPLY.fullmatch(text)):
        return text
    volts = round(float(match[2]) * (1000 if match[3] else 1))
    label = _SUPPLIES.get(volts, f"DC {volts}V")
    stated = [match[1], match[4], match[6], match[5] and f"-{match[5].replace('16 2/3', '16.7')}"]
    return label if all(each.upper() in label for each in stated if each) else text


def _record(field: FormField, text: str, numbers: NumberReader) -> dict[str, object]:
    """Read values in the order of their fields, such as '160/150' for a speed and a cant deficiency."""
    if field.name == "non_coded_restrictions":
        return {"text": text}
    pieces = [each.strip() for each in re.split(r"(?<!km)/", text)]
    if any(each.shape != "one" for each in field.fields):
        raise ValueError(f"Give it as JSON, with the fields {', '.join(each.name for each in field.fields)}.")
    if not sum(each.required for each in field.fields) <= len(pieces) <= len(field.fields):
        raise ValueError(f"Write each as {record_pattern(field)}, with ';' between several.")
    return {each.name: _one(each, piece, numbers) for each, piece in zip(field.fields, pieces, strict=False)}


def record_pattern(field: FormField) -> str:
    return " / ".join(each.label.lower() for each in field.fields)


def _json(text: str) -> object:
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"It is not valid JSON ({str(error)[:80]}).") from error
