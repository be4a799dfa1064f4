"""Tells which version of ERA's vocabulary a query is written in, and puts its concepts into that version."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cache
from importlib.resources import files

from pyoxigraph import DefaultGraph, NamedNode, Store

from rinf_contracts.catalogue import load_catalogue
from rinf_rdf.from_3_1.reused_concepts import reused_concepts
from rinf_rdf.iris import minted_for
from rinf_rdf.terms import ERA, TYPE, WGS, era
from rinf_rdf.values.concepts import Version, all_concepts
from rinf_sparql.rewriting.graph_clauses import Graphs, has_vocabulary_beside_dataset
from rinf_sparql.rewriting.graph_names import is_managers_graph
from rinf_sparql.rewriting.older_patterns import has_older_pattern
from rinf_sparql.rewriting.tokens import QueryText, TextEdit, replace
from rinf_sparql.triples.concept_schemes import concept_of, former_schemes
from rinf_sparql.triples.mixed_vocabulary import added_terms
from rinf_sparql.triples.names import GRAPHS_OF, ONLY_IN, Vocabulary

_BEFORE_3_0 = {era("Platform"): era("PlatformEdge"), era("platform"): era("platformEdge")}
_VERSIONS = {"3.0": Version.V3_0, "3.1": Version.V3_1}
_MAX_CHECKED_TERMS = 500


@cache
def newer_terms() -> frozenset[str]:
    """Return the classes and properties that mark a query as written in 3.1."""
    lines = (files(__package__) / "terms_3_1.txt").read_text("utf-8").splitlines()
    return frozenset(era(name) for line in lines if not line.startswith("#") for name in line.split())


def vocabulary_of(query: QueryText, asked: Graphs, store: Store) -> Vocabulary:
    """Choose by a query's classes and properties, then by its concepts and graphs, and else 3.0."""
    iris = {*query.iris.values(), *(f"<{name}>" for name in (*asked.default, *asked.named))}
    newer = newer_terms() & iris
    is_newer = bool(newer) or f"<{ONLY_IN['3.1']}>" in iris
    # ERA has had a graph for each manager only since 3.1.
    if not (is_newer or any(iri in _translations("3.0") or is_managers_graph(iri[1:-1]) for iri in iris)):
        return "3.0"
    is_older = any(_missing(iris, "3.1", "3.0", store)) or (
        newer <= added_terms() and (has_vocabulary_beside_dataset(asked) or has_older_pattern(query))
    )
    return "3.1" if not is_older else "mixed" if is_newer else "3.0"


def translate_terms(query: QueryText, vocabulary: Vocabulary) -> Iterator[TextEdit]:
    """Replace each concept that the vocabulary does not write with the one of the same meaning that it does."""
    names = _BEFORE_3_0 | former_schemes() | _translations(_of_concepts(vocabulary))
    return (replace(query.tokens[at], names[iri]) for at, iri in query.iris.items() if iri in names)


def notices_on_terms(iris: Collection[str], vocabulary: Vocabulary, store: Store) -> Iterator[str]:
    other: Vocabulary = "3.0" if vocabulary == "3.1" else "3.1"
    if strangers := [_short_name(iri) for iri in _missing(iris, vocabulary, other, store)]:
        yield (
            f"The query was answered in vocabulary {vocabulary}, where nothing matches these terms of {other}: "
            f"{', '.join(strangers[:10])}."
        )
    for iri in sorted(reused_concepts().keys() & iris):
        meant, meanings = _VERSIONS[_of_concepts(vocabulary)], reused_concepts()[iri]
        if meant in meanings:
            yield (
                f"{iri} was read as {meanings[meant].label}, its meaning in vocabulary {vocabulary}. "
                "It has another in other versions: the parameter `vocabulary` chooses."
            )


def _of_concepts(vocabulary: Vocabulary) -> Vocabulary:
    return "3.0" if vocabulary == "mixed" else vocabulary


@cache
def _translations(vocabulary: Vocabulary) -> dict[str, str]:
    written, targets = set(), defaultdict(set)
    for name, concepts in all_concepts().items():
        written |= {concept_of(name, code, vocabulary) for code in load_catalogue().code_lists[name].codes}
        for iri, meanings in concepts.meanings.items():
            code = meanings.get(_VERSIONS[vocabulary]) or next(iter(meanings.values()))
            if target := concept_of(name, code, vocabulary):
                targets[iri].add(target)
    return {iri: found.pop() for iri, found in targets.items() if iri not in written and len(found) == 1}


def _missing(iris: Collection[str], vocabulary: Vocabulary, other: Vocabulary, store: Store) -> Iterator[str]:
    """Yield the classes, properties and parts that the data lacks in one vocabulary, and has in the other."""
    read: list[NamedNode | DefaultGraph] = [DefaultGraph(), *map(NamedNode, GRAPHS_OF[vocabulary])]
    unread = [NamedNode(graph) for graph in GRAPHS_OF[other] if graph not in GRAPHS_OF[vocabulary]]
    terms = sorted(iri for iri in iris if _is_eras(iri) or iri.startswith(f"<{WGS}") or minted_for(iri))
    for term in terms[:_MAX_CHECKED_TERMS]:
        if _has(store, unread, term) and not _has(store, read, term):
            yield term


def _short_name(iri: str) -> str:
    return f"era:{iri[len(ERA) + 1 : -1]}" if _is_eras(iri) else iri


def _is_eras(iri: str) -> bool:
    return iri.startswith(f"<{ERA}") and iri[len(ERA) + 1 : -1].isalnum()


def _has(store: Store, graphs: Sequence[NamedNode | DefaultGraph], term: str) -> bool:
    try:
        node = NamedNode(term[1:-1])
    except ValueError:
        return False
    if minted_for(term):
        found = (store.quads_for_pattern(node, None, None, graph) for graph in graphs)
    else:
        patterns = ((node, None), (NamedNode(TYPE[1:-1]), node))
        found = (
            store.quads_for_pattern(None, link, value, graph) for link, value in patterns for graph in graphs
        )
    return any(next(quads, None) is not None for quads in found)
