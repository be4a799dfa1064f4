"""Finds the elements that triples are about, from the triples alone."""

import re
from collections.abc import Iterable, Iterator
from urllib.parse import unquote

from rinf_contracts.network import TOPOLOGY_KINDS, ElementKey, Kind
from rinf_rdf import RdfGraph
from rinf_rdf.classes import CLASSES, GROUPS
from rinf_rdf.iris import BASE, minted_for
from rinf_rdf.terms import ERA, NOT_TEXT, TYPE, Triple, era, is_iri, last_segment, text_of
from rinf_rdf.values.references import UOPID
from rinf_rdf.values.topology import id_in_term
from rinf_validation.datasets.working_copy import WorkingCopy
from rinf_validation.formats.updates.source import TripleEdit
from rinf_validation.rules.topology.links import link_to, node_iris

_COLLECTIONS = "|".join(sorted({each.collection for each in (*CLASSES.values(), *GROUPS.values())}))
_PART = re.compile(rf"<{re.escape(BASE)}(?P<collection>{_COLLECTIONS})/(?:[^/]+/)?(?P<name>[^/]+)>")
_TOPOLOGY_COLLECTIONS = {CLASSES[kind].collection: kind for kind in TOPOLOGY_KINDS}
_VOCABULARY = re.compile(rf"<{re.escape(ERA)}(?:concepts/.*|[a-zA-Z]+)>")
_NAMING_A_POINT = (UOPID, era("opStart"), era("opEnd"))


def terms_of(edit: TripleEdit) -> Triple:
    graph = RdfGraph()
    graph.add_all([edit.triple])
    return next(iter(graph))


def named_elements(edits: Iterable[TripleEdit]) -> list[ElementKey]:
    """Return the keys named, existing or not. With the sections at these points, that is all an edit can touch."""
    keys: list[ElementKey] = []
    for subject, predicate, term in map(terms_of, edits):
        keys += (*keys_in_iri(subject), *keys_in_iri(term))
        if predicate in _NAMING_A_POINT and (id := text_of(term) or last_segment(term)):
            keys.append(ElementKey(Kind.OPERATIONAL_POINT, (id,)))
    return list(dict.fromkeys(keys))


def foreign_iris(edits: Iterable[TripleEdit]) -> set[str]:
    """Return the IRIs that may be the manager's own names for parts, elements and the nodes of net references."""
    triples = list(map(terms_of, edits))
    terms = {each[0] for each in triples} | {term for _, predicate, term in triples if predicate != TYPE}
    return {
        each[1:-1]
        for each in terms
        if is_iri(each) and not minted_for(each) and not _VOCABULARY.fullmatch(each)
    }


def elements_describing(copy: WorkingCopy, iris: set[str]) -> dict[str, list[ElementKey]]:
    """Return for each IRI the element that has it as its ID, or all that share that node of a value."""
    found: dict[str, list[ElementKey]] = {}
    for key in sorted(copy.keys()) if iris else ():
        link = link_to(key)
        for iri in iris & {*node_iris(copy[key]), link.id if link else ""}:
            found.setdefault(iri, []).append(key)
    return found


def keys_in_iri(term: str) -> Iterator[ElementKey]:
    """Yield the keys that a part's IRI may name: it starts with its element's ID, or its section's three."""
    found = _PART.fullmatch(term)
    if found and (kind := _TOPOLOGY_COLLECTIONS.get(found["collection"])):
        if (id := id_in_term(kind, term)) and not NOT_TEXT.search(id):
            yield ElementKey(kind, (id,))
    elif found:
        names = tuple(map(unquote, re.sub("::[^:]*", "", found["name"]).split(":")))[:3]
        if not NOT_TEXT.search("".join(names)):
            yield ElementKey(Kind.OPERATIONAL_POINT, names[:1])
            if len(names) == 3:
                yield ElementKey(Kind.SECTION, names)
