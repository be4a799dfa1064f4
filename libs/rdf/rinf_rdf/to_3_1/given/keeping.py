"""Finds a part's given terms, by laying its export over what the submitted file says of it."""

from collections.abc import Iterator, Mapping, Sequence

from rinf_contracts import limits
from rinf_contracts.network import TOPOLOGY_KINDS, Kind, Part
from rinf_rdf.classes import CANONICAL, GROUPS, IN_COUNTRY, WITHOUT_VALUE
from rinf_rdf.from_3_1.renamed_properties import older_statement
from rinf_rdf.from_3_1.reused_concepts import reused_concepts
from rinf_rdf.graph import RdfGraph
from rinf_rdf.iris import Context, minted_for, name_of
from rinf_rdf.properties import properties_of
from rinf_rdf.reader.origins import Origin
from rinf_rdf.terms import (
    ERA,
    GEO,
    LABEL,
    TIME,
    TYPE,
    WGS,
    WKT,
    Node,
    Statement,
    era,
    is_iri,
    last_segment,
    text_of,
)
from rinf_rdf.to_3_1.descriptions import Describer
from rinf_rdf.to_3_1.given.keys import FURTHER, LINE, ValueNodes, pack
from rinf_rdf.to_3_1.names import NAMES
from rinf_rdf.to_3_1.readiness.rules import rules_by_property
from rinf_rdf.to_3_1.readiness.values import is_english, language_of
from rinf_rdf.to_3_1.survey import Survey
from rinf_rdf.to_3_1.systems import ON_TRACK_SINCE_3_1, PLACED
from rinf_rdf.to_3_1.terms import MANAGER, NATIONAL_LINE, newer_name
from rinf_rdf.values.codecs import NodeReader
from rinf_rdf.values.compounds import CompoundCodec
from rinf_rdf.values.concepts import Version, all_concepts
from rinf_rdf.values.places import AS_WKT, point_in
from rinf_rdf.values.scalars import number_or_text

_CONTEXT, _NAME = Context("-"), "-"
_CONCEPTS = f"<{ERA}concepts/"
_ADDRESS = era("documentUrl")
_HARMLESS_CLASSES = (
    *map(era, ("InfrastructureElement", "BasicElement", "AggregatedElement", "Feature", "NetElement")),
    *(f"<{GEO}{name}>" for name in ("Feature", "SpatialObject")),
    "<http://www.opengis.net/ont/sf#",
    "<http://www.w3.org/2002/07/owl#NamedIndividual>",
    f"<{WGS}",
    f"<{TIME}",
)
"""The classes, or their namespaces, that the reader passes over and that 3.1 still has."""
_MAX_CANDIDATES = 50


class GivenTermsKeeper:
    def __init__(self, graph: RdfGraph) -> None:
        """Take the graph as it was submitted, before the reader consumes it."""
        self._graph = graph.copy(subject for subject in graph.subjects() if not minted_for(subject))

    def keep(self, part: Part, origin: Origin) -> None:
        """Fill the part's `given_terms`."""
        if origin.subject in self._graph.subjects():
            _Overlay(self._graph, part).keep(origin.subject, origin.systems)


class _Overlay:
    def __init__(self, graph: RdfGraph, part: Part) -> None:
        self._graph, self._part = graph, part
        self._found: dict[str, str] = {}
        self._values = ValueNodes(())
        self._systems: dict[str, str] = {}
        self._listed: set[Statement] = set()

    def keep(self, subject: str, systems: Mapping[tuple[str, str | None], str]) -> None:
        part = self._part
        for (group, name), node in systems.items():
            self._systems[_CONTEXT.iri(GROUPS[group].collection, f"{_NAME}:{name_of(name or '')}")] = node
            self._found |= {PLACED + each: group for each in self._outside_their_set(node)}
        part.given_terms = tuple(self._found.items())
        described = Describer(_CONTEXT, Survey()).alone(part, _NAME)
        self._values = ValueNodes(described.nodes)
        self._listed = {triple[1:] for triple in described.triples if not triple[0]}
        self._compare("", described.statements, subject)
        if line := next(filter(_is_given, self._graph.objects(subject, NATIONAL_LINE)), None):
            self._found[LINE] = line
        part.given_terms = tuple(sorted(self._found.items()))

    def _outside_their_set(self, system: str) -> Iterator[str]:
        """Yield the properties on a system's node that the export might put on the track."""
        kind = self._part.kind
        for statement in self._graph.about(system):
            predicate, term = older_statement(kind, statement)
            prop = properties_of(kind).by_predicate.get(
                term if predicate in WITHOUT_VALUE.values() else predicate
            )
            name = newer_name(kind, prop.predicate) if prop else None
            if prop and name and name != MANAGER and (name in ON_TRACK_SINCE_3_1 or not prop.group):
                yield name

    def _compare(self, key: str, written: Sequence[Statement], subject: str) -> None:
        """Record how the submitted node differs from the one that is written for it."""
        given = [each for each in self._graph.about(subject) if key or each not in self._listed]
        taken: set[Statement] = set()
        for statement in written:
            if node := self._values.behind(statement):
                match = self._systems.get(node.subject) or self._match(statement[0], node, subject, taken)
                taken.add((statement[0], match or ""))
                if match and (_is_given(match) or not (node.shared or minted_for(match))):
                    inner = self._values.key(key, statement)
                    self._found |= {inner: match} if is_iri(match) and match != node.subject else {}
                    self._compare(inner, node.statements, match)
            elif statement[1][0] == '"' and (term := self._incomplete_node(statement, subject)):
                inner = self._values.key(key, statement)
                self._found[inner] = pack([(statement[0], term)])
                self._found[inner + FURTHER] = pack(it for it in self._graph.about(term) if it[1][0] != "_")
            elif statement[1].startswith(_CONCEPTS):
                later = (statement[0], statement[1].replace("/rinf/", "/"))
                if later != statement and later in given and _is_unknown_to_3_1(statement[1], later[1]):
                    self._found[self._values.key(key, statement)] = pack([later])
            elif statement[1][0] == '"':
                spelt = self._spelling(statement, given, subject, is_part=not key)
                if spelt is not None and spelt != [statement]:
                    self._found[self._values.key(key, statement)] = pack(spelt)
        has_manager = any(predicate == MANAGER for predicate, _ in written)
        may_have_manager = not has_manager and (not key or subject in self._systems.values())
        further = [
            (predicate, term)
            for predicate, term in given
            if (predicate, term) not in written and is_iri(term) and not minted_for(term)
            if (predicate == TYPE and term.startswith(_HARMLESS_CLASSES))
            or (predicate == MANAGER and may_have_manager)
            or predicate == (IN_COUNTRY if key else CANONICAL)
        ]
        self._found |= {key + FURTHER: pack(further)} if further else {}

    def _incomplete_node(self, statement: Statement, subject: str) -> str | None:
        """Return the node of a value that lacks a figure, and that the export would write as a text."""
        prop = properties_of(self._part.kind).by_predicate.get(statement[0])
        if prop is None or not isinstance(prop.codec, CompoundCodec):
            return None
        reader = NodeReader(self._graph, last_segment)
        terms = filter(_is_given, self._graph.objects(subject, statement[0])[:_MAX_CANDIDATES])
        return next((it for it in terms if prop.codec.node_text(it, reader) == text_of(statement[1])), None)

    def _match(self, predicate: str, node: Node, subject: str, taken: set[Statement]) -> str | None:
        """Return the submitted node that has most of the written one's values."""
        terms = [term for term in self._graph.objects(subject, predicate) if term[0] != '"']
        candidates = [term for term in terms[:_MAX_CANDIDATES] if (predicate, term) not in taken]
        wanted = {_plain(statement) for statement in node.statements}
        if any(name == AS_WKT for name, _ in wanted):
            shapes = {term: self._graph.objects(term, AS_WKT) for term in candidates}
            candidates = [it for it in candidates if all(_plain((AS_WKT, s)) in wanted for s in shapes[it])]
        if len(candidates) < 2:
            return next(iter(candidates), None)
        wanted |= {_plain(it) for each in node.statements for it in self._written_behind(each)}
        return max(candidates, key=lambda term: len(wanted.intersection(map(_plain, self._near(term)))))

    def _written_behind(self, statement: Statement) -> Sequence[Statement]:
        node = self._values.behind(statement)
        return node.statements if node else ()

    def _near(self, subject: str) -> list[Statement]:
        said = self._graph.about(subject)[:_MAX_CANDIDATES]
        return [*said, *(each for _, term in said for each in self._graph.about(term)[:_MAX_CANDIDATES])]

    def _spelling(
        self, statement: Statement, given: Sequence[Statement], subject: str, *, is_part: bool
    ) -> list[Statement] | None:
        """Return the submitted statements that gave a text, or None if the written one is to stay."""
        predicate, term = statement
        if predicate == LABEL and subject in self._systems.values():
            return sorted(each for each in given if each[0] == LABEL)[:1]
        if predicate == AS_WKT:
            return [each for each in given if each[0] == AS_WKT and each[1].endswith(WKT)][:1] or None
        if (self._part.kind, predicate) == (Kind.SIGNAL, era("signalId")):
            return [statement, *(it for it in given if it[0] == LABEL and text_of(it[1]) == text_of(term))]
        is_name = is_part and NAMES.get(self._part.kind) == predicate
        if not (is_name or predicate == LABEL or predicate not in rules_by_property()):
            return None
        predicates = (LABEL, _ADDRESS) if predicate == LABEL and not is_part else (predicate,)
        same = sorted(each for each in given if each[0] in predicates and text_of(each[1]) == text_of(term))
        if is_name:
            tagged = [each for each in same if language_of(each[1])]
            is_needed = not tagged or (is_english(term) and not any(is_english(each[1]) for each in tagged))
            return [*tagged, statement] if is_needed else tagged
        if predicate != LABEL:
            return same if same and term.endswith('"') and all(language_of(it[1]) for it in same) else None
        is_generated = is_part and self._part.kind not in TOPOLOGY_KINDS and self._part.iri
        return (same if is_part else same[:1]) or ([] if is_generated else None)


def _is_unknown_to_3_1(written: str, given: str) -> bool:
    """Return whether 3.1 has no concept for a code, so that the given one is as good as any."""
    is_listed = any(Version.V3_1 in each.meanings.get(written, ()) for each in all_concepts().values())
    return not is_listed and given not in reused_concepts()


def _is_given(term: str) -> bool:
    return is_iri(term) and not minted_for(term) and len(term) <= limits.TEXT_BYTES


def _plain(statement: Statement) -> tuple[str, object]:
    """Return a statement in a form that does not depend on the spelling of its value."""
    predicate, term = statement
    if term[0] != '"':
        return predicate, last_segment(term)
    return predicate, (point_in(text_of(term) or "") if predicate == AS_WKT else None) or number_or_text(term)
