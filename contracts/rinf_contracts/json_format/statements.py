"""Builds the entry for a named field or a parameter from a JSON value."""

import math
from decimal import Decimal
from functools import lru_cache

from rinf_contracts.catalogue import Parameter, ValueType, load_catalogue
from rinf_contracts.json_format import model
from rinf_contracts.json_format.faults import InvalidJson, shown, suggestion
from rinf_contracts.json_format.shapes import SLOTS, XML_ATTRIBUTES, Slot
from rinf_contracts.network import LAYOUTS, Entry, Kind, is_parameter_number

_TRACK_KINDS = (Kind.SECTION_TRACK, Kind.POINT_TRACK)


def parameter_entry(kind: Kind, name: str, given: model.Given) -> Entry:
    """Build the entry for a parameter named by number, XML ID or property. Raise `InvalidJson` if it is invalid."""
    return _build_entry(kind, _parameter_template(kind, name), given)


def slot_entry(kind: Kind, slot: Slot, given: model.Scalar | model.Object) -> Entry:
    if not isinstance(given, model.Statement) and isinstance(given, model.Object):
        pairs = ((XML_ATTRIBUTES[key], getattr(given, key)) for key in given.__struct_fields__)
        attributes = sorted((name, as_text(value)) for name, value in pairs if value is not None)
        return Entry(tag=slot.name, attributes=tuple(attributes))
    if slot.compound is model.Country:
        return slot_entry(kind, slot, model.Country(str(given), model.USUAL_VERSION))
    return _build_entry(kind, _slot_template(slot), given)


def as_text(value: model.Scalar) -> str:
    if isinstance(value, bool):
        return "Y" if value else "N"
    if isinstance(value, float):
        if not math.isfinite(value):
            raise InvalidJson("This is not a finite number. Correct it.")
        return format(Decimal(repr(value)), "f")
    return str(value)


def _build_entry(kind: Kind, template: Entry, given: model.Given) -> Entry:
    if isinstance(given, model.Statement):
        return _fill_template(kind, template, given.value, given.applicability, given.label, given.set)
    return _fill_template(kind, template, given, None, None, None)


@lru_cache(maxsize=32768, typed=True)
def _fill_template(
    kind: Kind,
    template: Entry,
    value: model.Scalar | None,
    applies: str | None,
    label: str | None,
    set: str | None,
) -> Entry:
    text = None if value is None else _to_submitted(load_catalogue().of_entry(kind, template), value)
    return Entry(template.id, applies or template.applicability, text, label, set, template.tag)


def _to_submitted(parameter: Parameter | None, value: model.Scalar) -> str:
    text = as_text(value)
    if parameter is None or parameter.type is ValueType.TEXT:
        return text
    is_coded = parameter.type in (ValueType.CODE, ValueType.BOOLEAN)
    if isinstance(value, str) and not is_coded and load_catalogue().read(parameter, value) is not None:
        return text  # Such as "060": keep the submitted spelling.
    # An unreadable value is published unmodified, and the rules report it.
    return load_catalogue().to_submitted(parameter, value) or text


def _slot_template(slot: Slot) -> Entry:
    if is_parameter_number(slot.name):
        return Entry(id=slot.name, applicability=slot.applicability)
    return Entry(tag=slot.name, applicability=slot.applicability)


@lru_cache(maxsize=4096)
def _parameter_template(kind: Kind, name: str) -> Entry:
    parameter = _find_parameter(kind, name)
    for spelling in (*parameter.xml_ids, parameter.number):
        if slot := SLOTS[parameter.element].get(spelling):
            if slot.compound:
                raise InvalidJson(f"Write this parameter as {slot.key}, beside parameters.")
            return _slot_template(slot)
    if LAYOUTS[parameter.element].in_xml and not LAYOUTS[parameter.element].parameter_tag:
        return Entry(id=parameter.number, applicability="Y")
    # An XML ID stays as it is spelt; one that several parameters share would not lead back to this one.
    spellings = (name,) if name in parameter.xml_ids else parameter.xml_ids
    unambiguous = (
        id
        for id in spellings
        if load_catalogue().of_entry(kind, Entry(id=id)) is parameter or kind is Kind.SUBSET
    )
    return Entry(id=next(unambiguous, parameter.number), applicability="Y")


def _find_parameter(kind: Kind, name: str) -> Parameter:
    catalogue = load_catalogue()
    if by_id := catalogue.of_entry(kind, Entry(id=name)):
        return by_id
    kinds = _TRACK_KINDS if kind is Kind.SUBSET else (kind,)
    found = next(filter(None, (catalogue.find(name, each) for each in kinds)), ())
    if not found and kind in (Kind.POINT_TRACK, Kind.SIDING):
        lent = catalogue.find(name, Kind.SECTION_TRACK)
        found = tuple(each for each in lent if catalogue.of_entry(kind, Entry(each.number)) is each)
    found = tuple(parameter for parameter in found if not parameter.retired) or found
    if len(found) > 1:
        numbers = " and ".join(parameter.number for parameter in found)
        raise InvalidJson(f"{shown(name)} can mean {numbers}. Name the parameter by its number.")
    if found:
        return found[0]
    if elsewhere := catalogue.find(name):
        owners = " or ".join(sorted({each.element.replace("_", " ") for each in elsewhere}))
        raise InvalidJson(f"{shown(name)} is a parameter of: {owners}. Move it there.")
    known = (
        spelling
        for each in catalogue.parameters
        if each.element in kinds
        for spelling in (each.number, *each.xml_ids[:1], each.property)
        if spelling
    )
    raise InvalidJson(
        f"No parameter is called {shown(name)}.{suggestion(name, known)} "
        "One that the catalogue lacks goes in entries."
    )
