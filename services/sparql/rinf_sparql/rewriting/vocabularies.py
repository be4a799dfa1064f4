"""Tells which version of ERA's vocabulary a query is written in, and puts its concepts into that version."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cache
from importlib.resources import files

from pyoxigraph import DefaultGraph, NamedNode, Store

from rinf_contracts.catalogue import load_catalogue
from rinf_rdf.from_3_1.reused_concepts import reused_concepts
from rinf_rdf.terms import ERA, TYPE, era
from rinf_rdf.values.concepts import Version, all_concepts
from rinf_sparql.rewriting.graph_names import is_managers_graph
from rinf_sparql.rewriting.tokens import QueryText, TextEdit, replace
from rinf_sparql.triples.concept_schemes import concept_of, former_schemes
from rinf_sparql.triples.names import ONLY_IN, Vocabulary

_BEFORE_3_0 = {era("Platform"): era("PlatformEdge"), era("platform"): era("platformEdge")}
_VERSIONS = {"3.0": Version.V3_0, "3.1": Version.V3_1}
_MAX_CHECKED_TERMS = 500


@cache
def newer_terms() -> frozenset[str]:
    """Return the classes and properties that mark a query as written in 3.1."""
    lines = (files(__package__) / "terms_3_1.txt").read_text("utf-8").splitlines()
    return frozenset(era(name) for line in lines if not line.startswith("#") for name in line.split())


def vocabulary_of(iris: Collection[str], store: Store) -> Vocabulary:
    """Choose by the classes and properties among a query's IRIs, then by its concepts and graphs, and else 3.0."""
    if not newer_terms().isdisjoint(iris) or f"<{ONLY_IN['3.1']}>" in iris:
        return "3.1"
    # ERA has had a graph for each manager only since 3.1.
    if any(iri in _translations("3.0") or is_managers_graph(iri[1:-1]) for iri in iris):
        return "3.0" if any(_only_in("3.0", iris, store)) else "3.1"
    return "3.0"


def translate_terms(query: QueryText, vocabulary: Vocabulary) -> Iterator[TextEdit]:
    """Replace each concept that the vocabulary does not write with the one of the same meaning that it does."""
    names = _BEFORE_3_0 | former_schemes() | _translations(vocabulary)
    return (replace(query.tokens[at], names[iri]) for at, iri in query.iris.items() if iri in names)


def notices_on_terms(iris: Collection[str], vocabulary: Vocabulary, store: Store) -> Iterator[str]:
    other: Vocabulary = "3.1" if vocabulary == "3.0" else "3.0"
    if strangers := sorted(f"era:{iri[len(ERA) + 1 : -1]}" for iri in _only_in(other, iris, store)):
        yield (
            f"The query was answered in vocabulary {vocabulary}, where nothing matches these terms of {other}: "
            f"{', '.join(strangers[:10])}."
        )
    for iri in sorted(reused_concepts().keys() & iris):
        meant, meanings = _VERSIONS[vocabulary], reused_concepts()[iri]
        if meant in meanings:
            yield (
                f"{iri} was read as {meanings[meant].label}, its meaning in vocabulary {vocabulary}. "
                "It has another in other versions: the parameter `vocabulary` chooses."
            )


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


def _only_in(vocabulary: Vocabulary, iris: Collection[str], store: Store) -> Iterator[str]:
    """Yield the classes and properties that the data has in this vocabulary, and not in the other."""
    others: list[NamedNode | DefaultGraph] = [
        DefaultGraph(),
        *(NamedNode(graph) for each, graph in ONLY_IN.items() if each != vocabulary),
    ]
    terms = [iri for iri in iris if iri.startswith(f"<{ERA}") and iri[len(ERA) + 1 : -1].isalnum()]
    for term in terms[:_MAX_CHECKED_TERMS]:
        if _has(store, NamedNode(ONLY_IN[vocabulary]), term) and not any(
            _has(store, each, term) for each in others
        ):
            yield term


def _has(store: Store, graph: NamedNode | DefaultGraph, term: str) -> bool:
    if not term.isascii():
        return False
    node = NamedNode(term[1:-1])
    patterns = ((node, None), (NamedNode(TYPE[1:-1]), node))
    return any(
        next(store.quads_for_pattern(None, predicate, value, graph), None) is not None
        for predicate, value in patterns
    )
