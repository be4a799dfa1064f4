"""Each parameter's predicate and form, from the catalogue."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import NamedTuple

import msgspec

from rinf_contracts.catalogue import Parameter, ValueType, load_catalogue
from rinf_contracts.network import LAYOUTS, Entry, Kind
from rinf_rdf.classes import OWN_COUNTRY
from rinf_rdf.iris import MEMBER_STATE
from rinf_rdf.terms import WKT, XSD, era, own
from rinf_rdf.values import places, references, scalars
from rinf_rdf.values.compounds import compound_form
from rinf_rdf.values.forms import Form


class _Exceptions(msgspec.Struct, forbid_unknown_fields=True):
    doubles: set[str]
    signed_doubles: set[str]
    integers: set[str]
    documents: set[str]
    addresses: set[str]
    unused: set[str]
    optional_fields: set[str]
    leading: dict[str, str]
    unindexed: dict[str, str]


_EXCEPTIONS = msgspec.convert(
    tomllib.loads((files(__package__) / "properties.toml").read_text("utf-8")), _Exceptions
)


class Property(msgspec.Struct, frozen=True, eq=False):
    predicate: str
    form: Form
    blank: Entry
    """Its entry before it has a value."""
    group: str | None = None
    single: bool = False
    """Whether a part has room for one value only."""


class Properties(NamedTuple):
    """Those of one kind of part."""

    by_name: dict[str, Property]
    by_predicate: dict[str, Property]

    def of(self, entry: Entry) -> Property | None:
        return self.by_name.get(entry.name.casefold())


_UNNUMBERED = {
    Kind.HEADER: Property(OWN_COUNTRY, references.Country(), Entry(tag=MEMBER_STATE), single=True),
    # The regulation does not list it, but the vocabulary and half of the national files have it.
    Kind.SECTION_TRACK: Property(
        era("energySupplySystemTSICompliant"),
        scalars.Answer(),
        Entry("ECS_TSIVoltFreq", "Y"),
        "contact_line_system",
    ),
    Kind.SUBSET: Property(era("subsetName"), Form(), Entry(tag="SubsetIdentification"), single=True),
    Kind.CONNECTION: Property(own("name"), Form(), Entry(tag="ConnectionIdentification"), single=True),
}
_BY_PROPERTY: dict[str | None, Form] = {
    "imCode": references.Manager(),
    "lineNationalId": references.Line(),
    "opStart": references.End(),
    "opEnd": references.End(),
    "lineReference": places.RailwayLocation(),
    "startLocation": places.Position("Start"),
    "endLocation": places.Position("End"),
    "digitalSchematicOverview": scalars.Typed(WKT),
    **dict.fromkeys(_EXCEPTIONS.doubles, scalars.Number(whole=False)),
    **dict.fromkeys(_EXCEPTIONS.signed_doubles, scalars.Number(whole=False, signed=True)),
    **dict.fromkeys(_EXCEPTIONS.integers, scalars.Number(whole=True)),
    **dict.fromkeys(_EXCEPTIONS.documents, references.Document()),
    **dict.fromkeys(_EXCEPTIONS.addresses, scalars.Typed(f"<{XSD}anyURI>")),
}
_BY_TYPE: dict[ValueType, Form] = {
    ValueType.INTEGER: scalars.Number(whole=True),
    ValueType.DECIMAL: scalars.Number(whole=False),
    ValueType.DOCUMENT: references.Document(),
    ValueType.POSITION: places.Position(),
    ValueType.GEOMETRY: places.Shape(),
}


@cache
def properties_of(kind: Kind) -> Properties:
    found = Properties({}, {})
    if unnumbered := _UNNUMBERED.get(kind):
        found.by_name[unnumbered.blank.name.casefold()] = unnumbered
        found.by_predicate[unnumbered.predicate] = unnumbered
    for parameter in _parameters(kind):
        names = [name.casefold() for name in (*parameter.xml_ids, parameter.number)]
        known = found.by_name.get(names[0]) if kind is Kind.SUBSET else None
        stated = known or _property(kind, parameter, found)
        for name in names:
            found.by_name.setdefault(name, stated)
        for predicate in (stated.predicate, *stated.form.also):
            found.by_predicate.setdefault(predicate, stated)
    return found


def _parameters(kind: Kind) -> list[Parameter]:
    """The kind's own first, so that they have the first claim to a name."""
    catalogue = load_catalogue()
    usable = [each for each in catalogue.parameters if catalogue.of_entry(kind, Entry(each.number)) is each]
    return sorted(usable, key=lambda each: (each.element is not kind, each.retired))


def _property(kind: Kind, parameter: Parameter, taken: Properties) -> Property:
    spelling = parameter.xml_ids[0] if parameter.xml_ids else parameter.number
    name = parameter.property or _EXCEPTIONS.unindexed.get(spelling)
    name = None if name in _EXCEPTIONS.unused else _EXCEPTIONS.leading.get(name or "", name)
    is_geometry = parameter.property is None and parameter.type in (ValueType.POSITION, ValueType.GEOMETRY)
    predicate = era(name) if name else places.HAS_GEOMETRY if is_geometry else None
    if predicate is None or predicate in taken.by_predicate:
        predicate = own(f"parameter-{parameter.number}")
    if not (parameter.is_field or spelling in LAYOUTS[kind].identity):
        return Property(predicate, _form(parameter, name), Entry(spelling, "Y"), parameter.set_group)
    blank = Entry(tag=spelling, applicability="Y" if spelling in _EXCEPTIONS.optional_fields else None)
    return Property(predicate, _form(parameter, name), blank, single=not parameter.repeats)


def _form(parameter: Parameter, name: str | None) -> Form:
    catalogue = load_catalogue()
    if form := _BY_PROPERTY.get(name) or compound_form(catalogue, parameter, name):
        return form
    if name and name.startswith("lengthOf"):
        return scalars.Length(in_kilometres=parameter.unit == "km")
    if parameter.type is ValueType.CODE:
        return scalars.Concept(catalogue.codes(parameter), name or parameter.number)
    if parameter.type is ValueType.BOOLEAN:
        return scalars.Answer(catalogue.codes(parameter))
    return _BY_TYPE.get(parameter.type) or scalars.Text()
