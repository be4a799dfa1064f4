"""Finds the elements of the track-level network in a graph, and the references that are stored as such."""

from collections.abc import Iterable
from itertools import filterfalse

from rinf_contracts.network import TOPOLOGY_KINDS, Kind
from rinf_rdf.classes import CLASSES, DERIVED, ELEMENT_KIND, OTHER_CLASS
from rinf_rdf.from_3_1.rewriter import PLATFORM, POINT, SIDING, SIGNAL, TRACK, TUNNEL, Rewriter
from rinf_rdf.graph import RdfGraph
from rinf_rdf.iris import minted_for
from rinf_rdf.terms import ERA, TYPE, era, is_iri, last_segment, literal
from rinf_rdf.values.net_references.terms import (
    APPLIES_TO,
    INCLUDES,
    NET_REFERENCE,
    ON_ELEMENT,
    ON_LINE,
    ON_NETWORK,
    POST,
    SEQUENCE,
    STARTS_AT,
    STRUCTURE,
    SYSTEM,
)
from rinf_rdf.values.topology import ELEMENT_ID, id_in_term

PORTALS = (era("lineReferenceTunnelStart"), era("lineReferenceTunnelEnd"))
KIND_OF_CLASS = {CLASSES[kind].term: kind for kind in TOPOLOGY_KINDS} | {
    era("SpecialTunnelArea"): Kind.SPECIAL_AREA,
    era("RadioBlockCentre"): Kind.RADIO_BLOCK_CENTRE,
}
KIND_OF_PROPERTY = {
    era("lengthOfNetLinearElement"): Kind.LINEAR_ELEMENT,
    era("isOnOriginOfElementA"): Kind.NET_RELATION,
}
_OTHER_CLASSES = tuple(map(era, ("NonLinearElement", "LinearElementSection", "SignalsGrid")))
_SUPERCLASSES = {"InfrastructureElement", "BasicElement", "AggregatedElement", "Feature", "NetElement"}
_ON_LINES = (Kind.KILOMETRE_POST, Kind.POSITIONING_SYSTEM)


def find_elements(rewriter: Rewriter) -> None:
    """Give each element of the track-level network its kind and its ID."""
    graph = rewriter.graph
    kinds: dict[str, Kind] = {}
    for subject, predicate, term in graph.having(TYPE, *KIND_OF_PROPERTY):
        kind = KIND_OF_CLASS.get(term) if predicate == TYPE else KIND_OF_PROPERTY[predicate]
        # An export marks a signal or a track as free-standing, so that it does not join a track when it is read.
        if kind and (subject not in rewriter.classes or kind in (Kind.SIGNAL, Kind.OTHER_ELEMENT)):
            kinds.setdefault(subject, kind)
        elif predicate == TYPE and term in _OTHER_CLASSES:
            kinds.setdefault(subject, Kind.OTHER_ELEMENT)
    locations = {term for _, _, term in graph.having(era("primaryLocation"))}
    for subject, _, _ in graph.having(NET_REFERENCE):
        if subject not in rewriter.classes and subject not in locations and _class_name(rewriter, subject):
            kinds.setdefault(subject, Kind.OTHER_ELEMENT)
    in_use = _find_lasting_references(rewriter, kinds)
    for subject, kind in kinds.items():
        if kind in _ON_LINES and subject not in in_use and not _is_given(rewriter, subject):
            continue
        if DERIVED not in graph.about(subject) and not _is_relation_of_3_0(rewriter, subject, kind, kinds):
            _declare(rewriter, subject, kind)


def declare_loose_parts(rewriter: Rewriter) -> None:
    """Make an element of each part that belongs to no operational point or section.

    A part of an export that has lost its link is left alone: taking the link away is how it is removed.
    """
    held = {subject for subject, _, _ in rewriter.parts()}
    for subject in filterfalse(minted_for, rewriter.instances(SIGNAL, TRACK, SIDING, TUNNEL, PLATFORM)):
        is_signal = rewriter.classes[subject] == SIGNAL
        if subject not in held and not (is_signal and rewriter.first(subject, era("track")) in held):
            _declare(rewriter, subject, Kind.SIGNAL if is_signal else Kind.OTHER_ELEMENT)


def _declare(rewriter: Rewriter, subject: str, kind: Kind) -> None:
    graph = rewriter.graph
    if kind is Kind.OTHER_ELEMENT and not rewriter.first(subject, OTHER_CLASS):
        name = _class_name(rewriter, subject) or last_segment(rewriter.classes.get(subject, "_"))
        graph.add_all([f"{subject} {OTHER_CLASS} {literal(name)}"] if name else [])
    rewriter.classes[subject] = CLASSES[kind].term
    graph.add(subject, ELEMENT_KIND, literal(kind))
    if not rewriter.first(subject, ELEMENT_ID):
        rewriter.blank_elements[kind] += not is_iri(subject)
        id = id_in_term(kind, subject) or f"{kind.replace('_', '-')}-{rewriter.blank_elements[kind]}"
        graph.add(subject, ELEMENT_ID, literal(id))


def _class_name(rewriter: Rewriter, subject: str) -> str | None:
    names = (
        last_segment(term) for term in rewriter.graph.objects(subject, TYPE) if term.startswith(f"<{ERA}")
    )
    return min(
        set(filter(None, names)) - _SUPERCLASSES, key=lambda name: (name == "Track", name), default=None
    )


def _is_given(rewriter: Rewriter, node: str) -> bool:
    """Return whether the submitter has named the node. Others only carry a value, such as a kilometre."""
    return is_iri(node) and DERIVED not in rewriter.graph.about(node)


def _is_relation_of_3_0(rewriter: Rewriter, subject: str, kind: Kind, kinds: dict[str, Kind]) -> bool:
    """Return whether a relation joins the net elements of 3.0, which stand for whole tracks and have no ends."""
    element = rewriter.first(subject, era("elementA")) if kind is Kind.NET_RELATION else None
    return bool(
        element and element not in kinds and (TYPE, era("NetElement")) in rewriter.graph.about(element)
    )


def _find_lasting_references(rewriter: Rewriter, kinds: dict[str, Kind]) -> set[str]:
    """Record the references that are stored as such. Return the posts and systems that must then be elements."""
    graph = rewriter.graph
    posts = {
        each for each, kind in kinds.items() if kind is Kind.KILOMETRE_POST and _is_given(rewriter, each)
    }
    stated = [(subject, term) for subject, _, term in graph.having(NET_REFERENCE, *PORTALS)]
    for subject, reference in stated:
        if DERIVED not in graph.about(reference) and _says_more(rewriter, subject, reference):
            rewriter.lasting_references.add(reference)
    nodes = nodes_of_references(graph, rewriter.lasting_references)
    posts |= {term for node in nodes for term in graph.objects(node, POST)}
    for _, reference in stated:
        is_at_post = any(rewriter.first(each, POST) in posts for each in graph.objects(reference, ON_LINE))
        if is_at_post and DERIVED not in graph.about(reference):
            rewriter.lasting_references.add(reference)
    return posts | {term for node in (*nodes, *posts) for term in graph.objects(node, SYSTEM)}


def _says_more(rewriter: Rewriter, subject: str, reference: str) -> bool:
    """Return whether a reference says more than the position and kilometres of a point, a signal or a portal."""
    if rewriter.first(reference, era("kilometer")):  # A line reference of 3.0.
        return False
    on_network = rewriter.first(reference, ON_NETWORK, ON_ELEMENT, APPLIES_TO, INCLUDES, SEQUENCE, STARTS_AT)
    has_position = rewriter.classes.get(subject) in (POINT, SIGNAL, TUNNEL)
    return bool(on_network) or is_iri(reference) or not has_position


def nodes_of_references(graph: RdfGraph, references: Iterable[str]) -> set[str]:
    nodes = set(references)
    pending = list(nodes)
    while pending:
        for predicate, term in graph.about(pending.pop()):
            if predicate in STRUCTURE and term not in nodes and term[0] != '"':
                nodes.add(term)
                pending.append(term)
    return nodes
