"""Maps each parameter of the catalogue to its predicate and codec."""

import tomllib
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from typing import NamedTuple

import msgspec

from rinf_contracts.catalogue import Parameter, ValueType, load_catalogue
from rinf_contracts.json_format.model import Located
from rinf_contracts.json_format.shapes import SHAPES
from rinf_contracts.network import LAYOUTS, REFERENCE_TAG, Entry, Kind
from rinf_contracts.topology import fields
from rinf_rdf.classes import OTHER_CLASS, OWN_COUNTRY
from rinf_rdf.iris import MEMBER_STATE
from rinf_rdf.terms import LABEL, WKT, XSD, era, own
from rinf_rdf.values import places, references, scalars
from rinf_rdf.values.codecs import Codec
from rinf_rdf.values.compounds import compound_codec
from rinf_rdf.values.net_references.codec import NetReferenceCodec
from rinf_rdf.values.net_references.terms import NET_REFERENCE
from rinf_rdf.values.topology import ELEMENT_ID, LinkCodec, NamedConceptCodec


class _Overrides(msgspec.Struct, forbid_unknown_fields=True):
    doubles: set[str]
    signed_doubles: set[str]
    integers: set[str]
    documents: set[str]
    addresses: set[str]
    unused: set[str]
    optional_fields: set[str]
    leading: dict[str, str]
    unindexed: dict[str, str]


_OVERRIDES = msgspec.convert(
    tomllib.loads((files(__package__) / "properties.toml").read_text("utf-8")), _Overrides
)


class RdfProperty(msgspec.Struct, frozen=True, eq=False):
    predicate: str
    codec: Codec
    blank: Entry
    """The entry to which a value is added."""
    group: str | None = None
    single: bool = False
    """Whether a part may have one value only."""


class Properties(NamedTuple):
    """The properties of one kind of part."""

    by_name: dict[str, RdfProperty]
    by_predicate: dict[str, RdfProperty]

    def of(self, entry: Entry) -> RdfProperty | None:
        return self.by_name.get(entry.name.casefold())


_UNNUMBERED = {
    Kind.HEADER: RdfProperty(OWN_COUNTRY, references.CountryCodec(), Entry(tag=MEMBER_STATE), single=True),
    # The regulation does not list it, but the vocabulary and half of the national files have it.
    Kind.SECTION_TRACK: RdfProperty(
        era("energySupplySystemTSICompliant"),
        scalars.BooleanCodec(),
        Entry("ECS_TSIVoltFreq", "Y"),
        "contact_line_system",
    ),
    Kind.SUBSET: RdfProperty(era("subsetName"), Codec(), Entry(tag="SubsetIdentification"), single=True),
    Kind.CONNECTION: RdfProperty(own("name"), Codec(), Entry(tag="ConnectionIdentification"), single=True),
}
_BY_PROPERTY: dict[str | None, Codec] = {
    "imCode": references.ManagerCodec(),
    "lineNationalId": references.LineCodec(),
    "opStart": references.SectionEndCodec(),
    "opEnd": references.SectionEndCodec(),
    "lineReference": places.RailwayLocationCodec(),
    "startLocation": places.PositionCodec("Start"),
    "endLocation": places.PositionCodec("End"),
    "digitalSchematicOverview": scalars.TypedCodec(WKT),
    **dict.fromkeys(_OVERRIDES.doubles, scalars.NumberCodec(whole=False)),
    **dict.fromkeys(_OVERRIDES.signed_doubles, scalars.NumberCodec(whole=False, signed=True)),
    **dict.fromkeys(_OVERRIDES.integers, scalars.NumberCodec(whole=True)),
    **dict.fromkeys(_OVERRIDES.documents, references.DocumentCodec()),
    **dict.fromkeys(_OVERRIDES.addresses, scalars.TypedCodec(f"<{XSD}anyURI>")),
}
_BY_TYPE: dict[ValueType, Codec] = {
    ValueType.INTEGER: scalars.NumberCodec(whole=True),
    ValueType.DECIMAL: scalars.NumberCodec(whole=False),
    ValueType.DOCUMENT: references.DocumentCodec(),
    ValueType.POSITION: places.PositionCodec(),
    ValueType.GEOMETRY: places.GeometryCodec(),
}
_FIELDS: dict[fields.Field, tuple[str, Codec]] = {
    fields.ID: (ELEMENT_ID, Codec()),
    fields.NAME: (LABEL, Codec()),
    fields.MANAGER: (era("imCode"), references.ManagerCodec()),
    fields.GEOMETRY: (places.HAS_GEOMETRY, places.GeometryCodec()),
    fields.LENGTH: (era("lengthOfNetLinearElement"), scalars.NumberCodec(whole=False)),
    fields.ELEMENT_A: (era("elementA"), LinkCodec(Kind.LINEAR_ELEMENT)),
    fields.ELEMENT_B: (era("elementB"), LinkCodec(Kind.LINEAR_ELEMENT)),
    fields.AT_ORIGIN_OF_A: (era("isOnOriginOfElementA"), scalars.BooleanCodec()),
    fields.AT_ORIGIN_OF_B: (era("isOnOriginOfElementB"), scalars.BooleanCodec()),
    fields.NAVIGABILITY: (era("navigability"), NamedConceptCodec("navigabilities", fields.NAVIGABILITIES)),
    fields.LINE: (era("lineId"), Codec()),
    fields.SYSTEM: (era("hasLRS"), LinkCodec(Kind.POSITIONING_SYSTEM)),
    fields.KILOMETRE: (places.KILOMETRE, scalars.NumberCodec(whole=False)),
    fields.MEASURED_DISTANCE: (era("measuredDistance"), scalars.NumberCodec(whole=False)),
    fields.CENTRE_ID: (era("rbcID"), Codec()),
    fields.PHONE: (era("rbcPhone"), Codec()),
    fields.AREA_TYPES: (
        era("specialAreaType"),
        NamedConceptCodec("special-area-types", fields.AREA_TYPES.codes),
    ),
    fields.CLASS: (OTHER_CLASS, Codec()),
}
_NET_REFERENCE = RdfProperty(NET_REFERENCE, NetReferenceCodec(), Entry(tag=REFERENCE_TAG))


def _unnumbered(kind: Kind) -> Iterator[RdfProperty]:
    if kind in _UNNUMBERED:
        yield _UNNUMBERED[kind]
    for field in fields.FIELDS.get(kind, ()):
        predicate, codec = _FIELDS[field]
        predicate = era("kmPostName") if (kind, field) == (Kind.KILOMETRE_POST, fields.NAME) else predicate
        yield RdfProperty(predicate, codec, Entry(tag=field.tag), single=not field.repeats)
    if issubclass(SHAPES[kind].struct, Located):
        yield _NET_REFERENCE


@cache
def properties_of(kind: Kind) -> Properties:
    found = Properties({}, {})
    for unnumbered in _unnumbered(kind):
        found.by_name[unnumbered.blank.name.casefold()] = unnumbered
        found.by_predicate[unnumbered.predicate] = unnumbered
    for parameter in _parameters(kind):
        names = [name.casefold() for name in (*_xml_ids(kind, parameter), parameter.number)]
        known = found.by_name.get(names[0]) if kind is Kind.SUBSET else None
        prop = known or _property(kind, parameter, found)
        for name in names:
            found.by_name.setdefault(name, prop)
        for predicate in (prop.predicate, *prop.codec.extra_predicates):
            found.by_predicate.setdefault(predicate, prop)
    return found


def _parameters(kind: Kind) -> list[Parameter]:
    """Return the parameters that a kind can have, its own first so that they win a clash of names."""
    catalogue = load_catalogue()
    usable = [each for each in catalogue.parameters if catalogue.of_entry(kind, Entry(each.number)) is each]
    if kind is not Kind.SIGNAL:  # Some XML files state a tunnel's fields on its track. RDF never means that.
        usable = [each for each in usable if kind in (each.element, Kind.SUBSET) or not each.is_field]
    return sorted(usable, key=lambda each: (each.element is not kind, each.retired))


def _xml_ids(kind: Kind, parameter: Parameter) -> tuple[str, ...]:
    """Return the parameter's XML IDs. It has none on a kind of part that only borrows it."""
    is_borrowed = kind in (Kind.POINT_TRACK, Kind.SIDING) and kind not in (
        parameter.element,
        *parameter.also_on,
    )
    return () if is_borrowed else parameter.xml_ids


def _property(kind: Kind, parameter: Parameter, taken: Properties) -> RdfProperty:
    spelling = next(iter(_xml_ids(kind, parameter)), parameter.number)
    name = parameter.property or _OVERRIDES.unindexed.get(next(iter(parameter.xml_ids), ""))
    name = None if name in _OVERRIDES.unused else _OVERRIDES.leading.get(name or "", name)
    is_geometry = parameter.property is None and parameter.type in (ValueType.POSITION, ValueType.GEOMETRY)
    predicate = era(name) if name else places.HAS_GEOMETRY if is_geometry else None
    if predicate is None or predicate in taken.by_predicate:
        predicate = own(f"parameter-{parameter.number}")
    if not (parameter.is_field or spelling in LAYOUTS[kind].identity):
        return RdfProperty(predicate, _codec(parameter, name), Entry(spelling, "Y"), parameter.set_group)
    blank = Entry(tag=spelling, applicability="Y" if spelling in _OVERRIDES.optional_fields else None)
    return RdfProperty(predicate, _codec(parameter, name), blank, single=not parameter.repeats)


def _codec(parameter: Parameter, name: str | None) -> Codec:
    catalogue = load_catalogue()
    if codec := _BY_PROPERTY.get(name) or compound_codec(catalogue, parameter, name):
        return codec
    if name and name.startswith("lengthOf"):
        return scalars.LengthCodec(in_kilometres=parameter.unit == "km")
    if parameter.type is ValueType.CODE:
        return scalars.ConceptCodec(catalogue.codes(parameter), name or parameter.number)
    if parameter.type is ValueType.BOOLEAN:
        return scalars.BooleanCodec(catalogue.codes(parameter))
    return _BY_TYPE.get(parameter.type) or scalars.TextCodec()
