"""Converts the triples of one entry from 3.0 to 3.1. The reader's `from_3_1` undoes each conversion."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

from rinf_contracts.catalogue import RadioBlockCentre, VehicleImpedance, load_catalogue
from rinf_contracts.network import Entry, Kind
from rinf_contracts.values import read_number
from rinf_rdf.classes import DERIVED, WITHOUT_VALUE
from rinf_rdf.facts import EncodedEntry, EntryFact, encode_entry
from rinf_rdf.iris import Context
from rinf_rdf.notes import NO_NOTE
from rinf_rdf.properties import RdfProperty, properties_of
from rinf_rdf.reader.entries import build_entries
from rinf_rdf.terms import Node, Statement, era, literal, text_of, typed
from rinf_rdf.to_3_1 import nodes
from rinf_rdf.to_3_1.nodes import newer_node, newer_statement
from rinf_rdf.to_3_1.readiness.rules import rules_by_property
from rinf_rdf.to_3_1.stand_ins import LANGUAGES, stand_in_for
from rinf_rdf.to_3_1.terms import newer_name
from rinf_rdf.values.codecs import ECHO, Encoded
from rinf_rdf.values.concepts import all_concepts
from rinf_rdf.values.net_references.codec import is_read_back
from rinf_rdf.values.net_references.terms import NET_REFERENCE, ON_LINE
from rinf_rdf.values.places import WGS_LOCATION
from rinf_rdf.values.references import DocumentCodec
from rinf_rdf.values.scalars import double

_LANGUAGE = "<http://publications.europa.eu/resource/authority/language/{}>"
_WRAPPERS = {
    era("linesideDistanceIndication"): ("distanceMarks", "LinesideDistanceIndication"),
    era("minimumVerticalRadius"): ("verticalRadii", "MinimumVerticalRadius"),
}


class Stated(NamedTuple):
    """An entry in 3.1."""

    stand_in: Entry | None
    older: EncodedEntry
    """The stand-in in 3.0, which is how the reader sees it."""
    name: str = ""
    """Its property in 3.1."""
    written: Encoded = Encoded()
    is_exact_alone: bool = False
    """Whether its triples give it back as long as the part has no other value of the property."""
    is_restated: bool = False
    """Whether the stand-in is another entry than the submitted one, or none."""

    def nowhere(self) -> "Stated":
        return Stated(None, EncodedEntry(self.older.property), is_restated=True)


class _Value(NamedTuple):
    kind: Kind
    entry: Entry
    name: str
    older: Encoded
    context: Context
    line: str | None

    def reading(self) -> object:
        parameter = load_catalogue().of_entry(self.kind, self.entry)
        return load_catalogue().read(parameter, self.entry.given) if parameter else None

    def linked(self, node: Node, *further: Node) -> Encoded:
        return Encoded(((self.name, node.subject),), (node, *further))


@lru_cache(maxsize=32768)
def state_entry(kind: Kind, entry: Entry, context: Context, line: str | None) -> Stated:
    prop = properties_of(kind).of(entry)
    stand_in = stand_in_for(kind, prop, entry) if prop else entry
    if prop is None or (stand_in is None and not encode_entry(kind, entry).facts):
        return Stated(entry, EncodedEntry(prop))
    if stand_in is None:
        return Stated(entry, EncodedEntry(prop)).nowhere()
    older, is_restated = _encode(kind, prop, stand_in, context, line), stand_in is not entry
    if not older.facts:
        return Stated(entry, older)
    older = older._replace(is_exact=False) if is_restated else older
    name = newer_name(kind, prop.predicate) or ""
    if entry.applies in WITHOUT_VALUE:
        return Stated(entry, older, name, Encoded(((WITHOUT_VALUE[entry.applies], name),)))
    convert = _CONVERSIONS.get(name[1:-1].rpartition("/")[2], _plain)
    written = convert(_Value(kind, stand_in, name, older.written, context, line))
    if written is None:
        return Stated(entry, older).nowhere()
    is_exact_alone = len(older.facts) > 1 and _give_back(kind, older.facts, entry)
    return Stated(stand_in, older._replace(written=Encoded()), name, written, is_exact_alone, is_restated)


def _give_back(kind: Kind, facts: Sequence[EntryFact], entry: Entry) -> bool:
    if all(fact.role in ("", ECHO) for fact in facts):
        return all(fact.entry == entry for fact in facts)
    return build_entries(kind, facts, NO_NOTE) == ([entry], [])


def _encode(kind: Kind, prop: RdfProperty, entry: Entry, context: Context, line: str | None) -> EncodedEntry:
    if prop.predicate == NET_REFERENCE and is_read_back(entry):
        written = prop.codec.write(prop.predicate, entry, context, line)
        return EncodedEntry(prop, written, (EntryFact(prop, entry),), is_exact=True)
    return encode_entry.__wrapped__(kind, entry, context, line)  # The result is cached in its form for 3.1.


def _plain(value: _Value) -> Encoded:
    (predicate, term), *others = value.older.statements
    rule, text = rules_by_property().get(value.name), text_of(term)
    if rule and rule.links_to == ("Document",) and text:
        return DocumentCodec().write_text(value.name, text, value.context)
    is_leading = predicate == value.name or newer_name(value.kind, predicate) == value.name
    echoes = (WGS_LOCATION, era("length"))
    statements = [
        (value.name if is_leading else predicate, term),
        *(it for it in others if it[0] not in echoes),
    ]
    return Encoded(tuple(map(newer_statement, statements)), tuple(map(newer_node, value.older.nodes)))


def _wrapped(value: _Value) -> Encoded:
    statements = tuple(map(newer_statement, value.older.statements))
    if len(statements) == 1 and statements[0][1].endswith('"'):  # An unreadable value.
        return Encoded(((value.name, statements[0][1]),))
    return value.linked(nodes.value_node(value.context, *_WRAPPERS[value.name], *statements))


def _primary_location(value: _Value) -> Encoded:
    code = (era("primaryLocationCode"), value.older.statements[0][1])
    return value.linked(nodes.value_node(value.context, "primaryLocations", "PrimaryLocation", code))


def _impedance(value: _Value) -> Encoded:
    reading = value.reading()
    if not isinstance(reading, VehicleImpedance):
        return _plain(value)
    supply = all_concepts()["energy-supply-systems"].term_3_1(reading.supply)
    statements = (
        (era("minVehicleImpedanceVoltages"), supply or literal(reading.supply.code)),
        (era("minVehicleInputCapacitance"), double(reading.capacitance)),
        (era("minVehicleInputImpedance"), double(reading.impedance)),
    )
    return value.linked(nodes.value_node(value.context, "impedances", "MinVehicleImpedance", *statements))


def _radio_block_centre(value: _Value) -> Encoded | None:
    reading = value.reading()
    if not isinstance(reading, RadioBlockCentre):
        return None
    fields = {
        era("rbcID"): None if reading.identity is None else f"{reading.identity:08}",
        era("rbcPhone"): reading.phone,
    }
    statements = ((name, literal(text)) for name, text in fields.items() if text)
    node = nodes.value_node(value.context, "centres", "RadioBlockCenter", *statements)
    return value.linked(node._replace(statements=(node.statements[0], DERIVED, *node.statements[1:])))


def _compliance(value: _Value) -> Encoded | None:
    answer = {"20": "true", "30": "false"}.get(value.entry.given or "")
    return Encoded(((value.name, typed(answer, "boolean")),)) if answer else None


def _error_correction(value: _Value) -> Encoded:
    code = load_catalogue().code_lists["error-corrections"].get(value.entry.given or "")
    is_listed = code and code.iri_3_1 and code.code == value.entry.given
    return Encoded(((value.name, f"<{code.iri_3_1}>"),)) if code and is_listed else _plain(value)


def _language(value: _Value) -> Encoded:
    code = value.entry.given
    return Encoded(((value.name, _LANGUAGE.format(code)),)) if code in LANGUAGES.values() else _plain(value)


def _railway_location(value: _Value) -> Encoded | None:
    """Return the coordinate of a point's kilometre, which the point's writer puts on a net reference."""
    if value.older.statements[0][0] == NET_REFERENCE:
        return _plain(value)
    kilometre = read_number(value.entry.attribute("Kilometer"))
    if kilometre is None:
        return None
    line = (value.entry.attribute("NationalIdentNum") or "").strip()
    return value._replace(name=ON_LINE).linked(*nodes.line_coordinate(value.context, kilometre, line))


def _portal(value: _Value) -> Encoded:
    statements: list[Statement] = []
    found: list[Node] = []
    for predicate, term in value.older.statements:
        if predicate == value.name:
            statements.append((predicate, term))
            found.append(newer_node(value.older.nodes[0]))
        elif (kilometre := read_number(value.entry.attribute("Kilometer"))) is not None:
            coordinate, *further = nodes.line_coordinate(value.context, kilometre, value.line)
            subject = coordinate.subject.replace("/coordinates/", "/portals/", 1)
            statements.append((predicate, subject))
            found += (
                nodes.point_reference(subject, (ON_LINE, coordinate.subject), shared=True),
                coordinate,
                *further,
            )
    return Encoded(tuple(statements), tuple(found))


_CONVERSIONS: dict[str, Callable[[_Value], Encoded | None]] = {
    "endLocation": _portal,
    "errorCorrectionsOnboard": _error_correction,
    "hasPart": _radio_block_centre,
    "infrastructureManager": lambda value: value.linked(*nodes.manager(value.entry.given or "")),
    "linesideDistanceIndication": _wrapped,
    "minimumVerticalRadius": _wrapped,
    "minVehicleImpedance": _impedance,
    "nationalLine": lambda value: value.linked(
        nodes.positioning_system(value.context, value.entry.given or "")
    ),
    "netReference": _railway_location,
    "operatingLanguage": _language,
    "primaryLocation": _primary_location,
    "startLocation": _portal,
    "tsiMagneticFields": _compliance,
    "tsiTractionHarmonics": _compliance,
}
