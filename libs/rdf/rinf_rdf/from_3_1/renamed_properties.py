"""Rewrites the properties that 3.1 renames, and the values that it wraps in a node."""

from functools import cache

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.network import Kind
from rinf_rdf.classes import GROUP_HEADS, GROUP_LINKS, GROUPS, WITHOUT_VALUE
from rinf_rdf.from_3_1 import structures
from rinf_rdf.from_3_1.reused_concepts import Evidence
from rinf_rdf.from_3_1.rewriter import Rewriter
from rinf_rdf.properties import properties_of
from rinf_rdf.terms import LABEL, Statement, era, last_segment, literal, text_of
from rinf_rdf.values.scalars import TypedCodec, number_or_text

_UNCATALOGUED = {era("etcs"): GROUPS["etcs"].link, era("nationalLine"): era("lineNationalId")}
_ONLY_WITHOUT_VALUE = {
    era("primaryLocation"): era("tafTAPCode"),
    era("tsiMagneticFields"): era("TSIMagneticFields"),
    era("tsiTractionHarmonics"): era("TSITractionHarmonics"),
}
"""Renamed only where they have no value. The last two became booleans, which are mapped by value."""
_WHETHER_COMPLIANT = {era("tsiMagneticFields"), era("tsiTractionHarmonics")}
_COMPLIANCE_CODES = {"true": "20", "1": "20", "false": "30", "0": "30"}
"""In 3.1, false means that rules exist and do not comply."""
_UNWRAPPED = {
    era("primaryLocation"): ("primaryLocationCode",),
    era("minimumVerticalRadius"): ("minimumVerticalRadiusCrest", "minimumVerticalRadiusHollow"),
}
"""Nodes whose properties 3.0 states on the part itself."""
_ETCS_LEVELS = era("concepts/etcs-levels/").removesuffix(">")
_DISTANCE_MARKS = era("linesideDistanceIndication")
_IMPEDANCE = era("minVehicleImpedance")
_IMPEDANCE_FIGURES = ("minVehicleImpedanceVoltages", "minVehicleInputCapacitance", "minVehicleInputImpedance")


@cache
def older_names(kind: Kind) -> dict[str, str]:
    known = properties_of(kind)
    return _UNCATALOGUED | {
        era(each.property_3_1): known.by_name[each.number].predicate
        for each in load_catalogue().parameters
        if each.property_3_1 and each.property_3_1 != each.property and each.number in known.by_name
        if era(each.property_3_1) not in known.by_predicate
    }


@cache
def _readable_names(kind: Kind) -> dict[str, str]:
    """Return `older_names`, with the names of the vocabulary that the operator has added."""
    known = properties_of(kind).by_name
    return older_names(kind) | {
        era(name): known[each.number].predicate
        for each in load_catalogue().parameters
        for name in each.added_properties
        if each.number in known
    }


@cache
def newer_names() -> frozenset[str]:
    return frozenset(name for kind in Kind for name in _readable_names(kind)).union(_ONLY_WITHOUT_VALUE)


def older_statement(kind: Kind, statement: Statement) -> Statement:
    predicate, term = statement
    if predicate in WITHOUT_VALUE.values():
        return predicate, _readable_names(kind).get(term) or _ONLY_WITHOUT_VALUE.get(term, term)
    if predicate == GROUPS["etcs"].link and term.startswith(_ETCS_LEVELS):
        return GROUP_HEADS["etcs"], term  # Files use the former name of the link for the level itself.
    if predicate in _WHETHER_COMPLIANT and (code := _COMPLIANCE_CODES.get(text_of(term) or "")):
        older = _ONLY_WITHOUT_VALUE[predicate]
        return (older, literal(code)) if older in properties_of(kind).by_predicate else statement
    if predicate == GROUPS["etcs"].link and "/concepts/etcs-levels/" in term:
        return GROUP_HEADS["etcs"], term  # Files give the level under the name of the link to its node.
    predicate = _readable_names(kind).get(predicate, predicate)
    return predicate, _codes().get((predicate, term), term)


@cache
def _codes() -> dict[Statement, str]:
    """Return the literal for each concept of 3.1 whose property has no code list in 3.0."""
    catalogue = load_catalogue()
    found: dict[Statement, str] = {}
    for parameter in catalogue.parameters:
        prop = properties_of(parameter.element).by_name.get(parameter.number)
        codes = catalogue.codes(parameter)
        if prop and codes and isinstance(prop.codec, TypedCodec):
            found |= {
                (prop.predicate, f"<{iri}>"): literal(code.code)
                for code in codes.codes
                for iri in (code.iri_3_1, *code.iris_3_3, *code.added_iris)
                if iri
            }
    return found


def rename_properties(rewriter: Rewriter) -> None:
    evidence = Evidence(rewriter.graph)
    structures.add_derived_values(rewriter, evidence)
    pending = list(dict.fromkeys((subject, kind) for subject, kind, _ in rewriter.parts()))
    seen = set(pending)
    for subject, kind in pending:
        for statement in rewriter.unused(subject):
            older = _restate(rewriter, subject, kind, statement, evidence)
            if older[0] in GROUP_LINKS and (older[1], kind) not in seen:
                seen.add((older[1], kind))
                pending.append((older[1], kind))


def _restate(
    rewriter: Rewriter, subject: str, kind: Kind, statement: Statement, evidence: Evidence
) -> Statement:
    graph, (predicate, term) = rewriter.graph, older_statement(kind, statement)
    if term[0] != '"' and (unwrapped := _unwrap(rewriter, kind, statement, evidence)):
        graph.add_all(f"{subject} {' '.join(older_statement(kind, each))}" for each in unwrapped)
        if subject in rewriter.classes:
            rewriter.use_link(subject, *statement)
        else:
            graph.discard(subject, statement)
    elif (predicate, term) != statement:
        graph.discard(subject, statement)
        graph.add(subject, predicate, term)
    return predicate, term


def _unwrap(rewriter: Rewriter, kind: Kind, statement: Statement, evidence: Evidence) -> list[Statement]:
    predicate, node = statement
    known = properties_of(kind).by_predicate
    if predicate == _DISTANCE_MARKS and predicate in older_names(kind):
        return structures.distance_marks(rewriter, node, evidence)
    if predicate in _UNWRAPPED:
        inner = [
            (era(name), term)
            for name in _UNWRAPPED[predicate]
            for term in rewriter.graph.objects(node, era(name))
        ]
        inner = [each for each in inner if older_statement(kind, each)[0] in known]
        for each in inner:
            rewriter.use(node, *each)
        return inner
    if predicate == _IMPEDANCE and all(rewriter.first(node, era(name)) for name in _IMPEDANCE_FIGURES):
        figures = (rewriter.take(node, era(name)) or "" for name in _IMPEDANCE_FIGURES)
        return [(predicate, literal("+".join(number_or_text(f) or last_segment(f) or "" for f in figures)))]
    is_address = predicate in known and isinstance(known[predicate].codec, TypedCodec)
    is_document = is_address or predicate == era("accelerationLevelCrossing")
    address = rewriter.take(node, era("documentUrl"), LABEL) if is_document and predicate in known else None
    return [(predicate, address)] if address else []
