"""Resolves the concepts whose meaning depends on the vocabulary's version, which no file states.

`rinf/280` is a Swiss type of ETCS system compatibility in 3.0, and an Italian one in 3.1. A wrong guess could pass a
train that is not authorised, so a concept that the file leaves in doubt becomes a value that no check relies on.
"""

from collections.abc import Collection
from functools import cache, cached_property

from rinf_contracts.catalogue import Code
from rinf_contracts.network import Kind
from rinf_rdf.classes import CLASSES, IN_COUNTRY
from rinf_rdf.countries import country_code
from rinf_rdf.graph import RdfGraph
from rinf_rdf.iris import minted_for
from rinf_rdf.terms import ERA, TYPE, era, literal, text_of
from rinf_rdf.values.concepts import Meanings, Version, all_concepts, undecided_text

_PREFERRED_LABEL = "<http://www.w3.org/2004/02/skos/core#prefLabel>"
_OLDER_TERMS = frozenset(map(era, ("track", "ETCSLevel")))
_NEWER_CLASSES = frozenset(map(era, ("RunningTrack", "ETCS", "CommonCharacteristicsSubset")))
_NEWER_TERMS = _NEWER_CLASSES.union(map(era, ("hasPart", "isPartOf", "etcs", "belongsTo", "netReference")))
_APPEARANCES = f"<{ERA}concepts/lineside-distance-indication-appearance/"
"""The concepts of this list stand in 3.1 too, where they are sides."""
_NEWER = (Version.V3_1, Version.V3_3, Version.ADDED)


@cache
def reused_concepts() -> dict[str, Meanings]:
    """Return the concepts that mean different things in different versions."""
    return {
        term: meanings
        for concepts in all_concepts().values()
        for term, meanings in concepts.meanings.items()
        if len({code.label for code in meanings.values()}) > 1
    }


def resolve_reused_concepts(graph: RdfGraph) -> None:
    """Replace each reused concept with its code. Call it before anything else rewrites the graph's terms."""
    reused = reused_concepts()
    predicates = {predicate for predicate, term in graph.statements() if term in reused}
    uses = [triple for triple in graph.having(*predicates) if triple[2] in reused] if predicates else []
    evidence = Evidence(graph)
    resolved = [(triple, evidence.codes(triple[0], triple[2])) for triple in uses]
    for (subject, predicate, term), codes in resolved:
        graph.discard(subject, (predicate, term))
        graph.add(subject, predicate, literal(undecided_text(codes)))
        for label in graph.objects(term, _PREFERRED_LABEL) if len(codes) == 1 else ():
            if text_of(label) == codes[0].label:
                graph.discard(term, (_PREFERRED_LABEL, label))


class Evidence:
    """What a graph shows of its version."""

    def __init__(self, graph: RdfGraph) -> None:
        self._graph = graph

    def codes(self, subject: str, concept: str) -> list[Code]:
        """Return what the concept can mean where the subject has it."""
        meanings = reused_concepts()[concept]
        labels = {text_of(label) for label in self._graph.objects(concept, _PREFERRED_LABEL)}
        if named := [version for version, code in meanings.items() if code.label in labels]:
            return _distinct(meanings, named)
        if self.is_own(subject):
            # An export keeps triples of any version beside its own, so only the subject's class tells.
            is_newer = not _NEWER_CLASSES.isdisjoint(self._graph.objects(subject, TYPE))
            return _distinct(meanings, [Version.V3_1] if is_newer else [Version.V3_0])[:1]
        older = meanings.get(Version.V3_0)
        # Files in 3.1 are often converted from XML, number for number. In the older type's country, that is likely.
        if older and any(f"-{country}-" in older.label for country in self._countries):
            return _distinct(meanings, [Version.V3_0, *self._versions])
        return _distinct(meanings, self._versions)

    def is_own(self, subject: str) -> bool:
        """Return whether the register wrote the subject, in an export."""
        return minted_for(subject) is not None or CLASSES[Kind.HEADER].term in self._terms

    @cached_property
    def is_after_3_1(self) -> bool:
        """Whether the file has a concept that 3.1 lacks."""
        return self._has_concept_only_of({Version.V3_3, Version.ADDED})

    def _has_concept_only_of(self, versions: set[Version]) -> bool:
        return any(
            meanings.keys() <= versions and term in self._terms
            for concepts in all_concepts().values()
            for term, meanings in concepts.meanings.items()
            if not term.startswith(_APPEARANCES)
        )

    @cached_property
    def _terms(self) -> set[str]:
        return {term for statement in self._graph.statements() for term in statement}

    @cached_property
    def _countries(self) -> set[str | None]:
        return {country_code(term) for predicate, term in self._graph.statements() if predicate == IN_COUNTRY}

    @cached_property
    def _versions(self) -> Collection[Version]:
        """Return the versions that the file may be in, by the way in which it describes tracks."""
        is_older, is_newer = (not self._terms.isdisjoint(marks) for marks in (_OLDER_TERMS, _NEWER_TERMS))
        if is_older == is_newer:
            return list(Version)
        if is_older:
            return [Version.V3_0]
        return [Version.ADDED] if self._has_concept_only_of({Version.ADDED}) else _NEWER


def _distinct(meanings: Meanings, versions: Collection[Version]) -> list[Code]:
    """Return one code for each meaning in the versions, or in all versions if those lack the concept."""
    chosen = [version for version in Version if version in versions and version in meanings]
    codes = (meanings[version] for version in Version if version in (chosen or meanings))
    return list({code.label: code for code in codes}.values())
