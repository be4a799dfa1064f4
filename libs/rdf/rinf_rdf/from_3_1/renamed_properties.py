"""Properties that 3.1 names otherwise, and values that it wraps in a node."""

from functools import cache

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.network import Kind
from rinf_rdf.classes import GROUP_LINKS, GROUPS, WITHOUT_VALUE
from rinf_rdf.from_3_1.rewriter import Rewriting
from rinf_rdf.properties import properties_of
from rinf_rdf.terms import Statement, era, last_segment, literal, text_of
from rinf_rdf.values.scalars import Typed, numeral

_UNCATALOGUED = {era("etcs"): GROUPS["etcs"].link, era("nationalLine"): era("lineNationalId")}
_ONLY_WITHOUT_VALUE = {
    era("primaryLocation"): era("tafTAPCode"),
    era("tsiMagneticFields"): era("TSIMagneticFields"),
    era("tsiTractionHarmonics"): era("TSITractionHarmonics"),
}
"""The last two became a yes or no, which says less than a code of 3.0."""
_UNWRAPPED = {
    era("primaryLocation"): ("primaryLocationCode",),
    era("minimumVerticalRadius"): ("minimumVerticalRadiusCrest", "minimumVerticalRadiusHollow"),
    era("linesideDistanceIndication"): ("linesideDistanceIndicationAppearance",),
}
"""Nodes whose properties 3.0 states on the part itself."""
_OTHER_LISTS = {era("protectionLegacySystem"): "other-protection-control-warning"}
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
def newer_names() -> frozenset[str]:
    return frozenset(name for kind in Kind for name in older_names(kind)).union(_ONLY_WITHOUT_VALUE)


def older_statement(kind: Kind, statement: Statement) -> Statement:
    predicate, term = statement
    if predicate in WITHOUT_VALUE.values():
        return predicate, older_names(kind).get(term) or _ONLY_WITHOUT_VALUE.get(term, term)
    predicate = older_names(kind).get(predicate, predicate)
    return predicate, _codes().get((predicate, term), term)


@cache
def _codes() -> dict[Statement, str]:
    """Concepts of 3.1 for properties that have no code list in 3.0, or another."""
    catalogue = load_catalogue()
    found: dict[Statement, str] = {}
    for parameter in catalogue.parameters:
        stated = properties_of(parameter.element).by_name.get(parameter.number)
        codes = catalogue.codes(parameter)
        if stated is None or codes is None:
            continue
        if stated.predicate in _OTHER_LISTS:
            other = catalogue.code_lists[_OTHER_LISTS[stated.predicate]].codes
            concepts = [(each.iri_3_1, codes.find(each.label)) for each in other]
        else:
            concepts = [(code.iri_3_1, code) for code in codes.codes if isinstance(stated.form, Typed)]
        found |= {
            (stated.predicate, f"<{iri}>"): literal(code.code) for iri, code in concepts if iri and code
        }
    return found


def rename(rewriting: Rewriting) -> None:
    pending = list(dict.fromkeys((subject, kind) for subject, kind, _ in rewriting.parts()))
    seen = set(pending)
    for subject, kind in pending:
        for statement in rewriting.unused(subject):
            older = _restated(rewriting, subject, kind, statement)
            if older[0] in GROUP_LINKS and (older[1], kind) not in seen:
                seen.add((older[1], kind))
                pending.append((older[1], kind))


def _restated(rewriting: Rewriting, subject: str, kind: Kind, statement: Statement) -> Statement:
    graph, (predicate, term) = rewriting.graph, older_statement(kind, statement)
    if term[0] != '"' and (unwrapped := _unwrapped(rewriting, kind, statement)):
        graph.add_all(f"{subject} {' '.join(older_statement(kind, each))}" for each in unwrapped)
        if subject in rewriting.classes:
            rewriting.use_link(subject, *statement)
        else:
            graph.discard(subject, statement)
    elif (predicate, term) != statement:
        graph.discard(subject, statement)
        graph.add(subject, predicate, term)
    return predicate, term


def _unwrapped(rewriting: Rewriting, kind: Kind, statement: Statement) -> list[Statement]:
    predicate, node = statement
    known = properties_of(kind).by_predicate
    if predicate in _UNWRAPPED:
        inner = [
            (era(name), term)
            for name in _UNWRAPPED[predicate]
            for term in rewriting.graph.objects(node, era(name))
        ]
        inner = [each for each in inner if older_statement(kind, each)[0] in known]
        for each in inner:
            rewriting.use(node, *each)
        return inner
    if predicate == _IMPEDANCE and all(rewriting.first(node, era(name)) for name in _IMPEDANCE_FIGURES):
        figures = (rewriting.take(node, era(name)) or "" for name in _IMPEDANCE_FIGURES)
        return [
            (predicate, literal("+".join(numeral(f) or text_of(f) or last_segment(f) or "" for f in figures)))
        ]
    is_address = predicate in known and isinstance(known[predicate].form, Typed)
    address = rewriting.take(node, era("documentUrl")) if is_address else None
    return [(predicate, address)] if address else []
