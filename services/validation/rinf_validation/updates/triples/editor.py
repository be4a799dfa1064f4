"""Adds to and removes from the triples of the elements that an update touches."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache

from rinf_contracts.network import TOPOLOGY_KINDS, Kind
from rinf_rdf import RdfGraph
from rinf_rdf.classes import CLASSES, GROUPS
from rinf_rdf.facts import read_facts
from rinf_rdf.from_3_1.containment import HAS_PART, IS_PART_OF
from rinf_rdf.from_3_1.renamed_properties import older_statement
from rinf_rdf.iris import minted_for
from rinf_rdf.terms import ERA, GEO, TYPE, Node, Statement, Triple, era, last_segment
from rinf_rdf.values.codecs import ECHO, NodeReader
from rinf_rdf.values.net_references.terms import (
    APPLIES_TO,
    ENDS_AT,
    FIRST,
    OFFSET,
    ON_ELEMENT,
    ON_NETWORK,
    POST,
    POST_OFFSET,
    REST,
    STARTS_AT,
)
from rinf_rdf.values.places import AS_WKT
from rinf_rdf.values.scalars import numeral
from rinf_validation.datasets.id_matching import format_list
from rinf_validation.rules.update import (
    InvalidChangeError,
    SecondValueError,
    TripleAbsentError,
    UnknownTargetError,
)

LINKS = {each.link for each in (*CLASSES.values(), *GROUPS.values())}
_OLDER_CLASSES = {era("RunningTrack"): era("Track"), era("ETCS"): era("ETCSLevel")}
_TOPOLOGY_CLASSES = {CLASSES[kind].term for kind in TOPOLOGY_KINDS if kind is not Kind.OTHER_ELEMENT}
_SINGLE_IN_REFERENCES = {
    OFFSET,
    POST_OFFSET,
    ON_ELEMENT,
    ON_NETWORK,
    POST,
    STARTS_AT,
    ENDS_AT,
    APPLIES_TO,
    FIRST,
    REST,
    AS_WKT,
}
_IMPLIED_CLASSES = {era("NetBasicReference"), era("NetElement"), f"<{GEO}Geometry>"}
"""Classes that go without saying. They are not stored, so removing one does nothing."""


def compact(*terms: str) -> str:
    return " ".join(f"era:{term[len(ERA) + 1 : -1]}" if _is_term(term) else term[:300] for term in terms)


def _is_term(term: str) -> bool:
    return term.startswith(f"<{ERA}") and term[len(ERA) + 1 : -1].isalnum()


class TripleEditor:
    def __init__(self, nodes: Iterable[Node]) -> None:
        self.published = RdfGraph()
        self.own: set[str] = set()
        """The subjects that are parts or their systems, and not values which elements share."""
        for node in nodes:
            self.published.add_all(f"{node.subject} {' '.join(each)}" for each in node.statements)
            self.own.update(() if node.shared else (node.subject,))
        self._meaning = cache(self._read_meaning)
        self.added: dict[Triple, None] = {}
        self.removed: dict[Triple, None] = {}

    def add(self, triple: Triple) -> None:
        if triple in self.removed:
            del self.removed[triple]
        elif triple[1:] not in self.published.about(triple[0]):
            self.added[triple] = None

    def remove(self, triple: Triple) -> None:
        """Remove a triple, and those that state the same in other terms. Raises `UpdateError`."""
        if triple in self.added:
            del self.added[triple]
            return
        subject, predicate, _ = triple
        if subject not in self.published.subjects():
            raise unknown_subject(subject)
        same = list(self._equivalents(triple))
        if not same and not (predicate == TYPE and triple[2] in _IMPLIED_CLASSES):
            there = [term for kind in Kind for term in self._values(subject, kind, triple[1:])]
            values = f"That subject's values of {compact(predicate)} are: {format_list(there)}."
            advice = values if there else "Leave it out."
            raise TripleAbsentError(f"The triple {compact(*triple)} is not there to remove. {advice}")
        self.removed |= dict.fromkeys(same)

    def edited(self) -> RdfGraph:
        """Return the edited graph, or raise `UpdateError`. A part without its class goes, with links to it."""
        gone = {
            subject for subject, predicate, _ in self.removed if predicate == TYPE and subject in self.own
        }
        gone -= {subject for subject, predicate, _ in self.added if predicate == TYPE}
        kept = [
            triple
            for triple in self.published
            if triple not in self.removed
            and triple[0] not in gone
            and not (triple[1] in LINKS and triple[2] in gone)
        ]
        self._require_values_unchanged(
            {term for subject, _, term in (*kept, *self.added) if subject in self.own}
        )
        self._require_single_values(kept)
        graph = RdfGraph()
        graph.add_all(map(" ".join, (*kept, *self.added)))
        return graph

    def _require_single_values(self, kept: list[Triple]) -> None:
        """Reject a second value in a net reference and a second kind of element, of which one would be dropped."""
        slots = Counter(slot for triple in (*kept, *self.added) if (slot := _single_slot(triple)))
        for triple in self.added:
            if triple[0] in self.published.subjects() and (slot := _single_slot(triple)) and slots[slot] > 1:
                raise SecondValueError(
                    f"{triple[0][:300]} has room for one value of {compact(triple[1])}, and would have: "
                    f"{compact(triple[2])} and another. Remove the old triple in the same update."
                )

    def _require_values_unchanged(self, used: set[str]) -> None:
        for subject, predicate, _ in (*self.removed, *self.added):
            is_shared = subject in self.published.subjects() and subject not in self.own
            if is_shared and minted_for(subject) and subject in used and predicate != era("uopid"):
                raise InvalidChangeError(
                    f"{subject} is a value that any number of parts may share, so it cannot be edited. "
                    "Remove the triple that leads to it, and add one that leads to a new node."
                )

    def _values(self, subject: str, kind: Kind, statement: Statement) -> list[str]:
        return self.published.objects(subject, older_statement(kind, statement)[0])

    def _equivalents(self, triple: Triple) -> Iterator[Triple]:
        subject, predicate, term = triple
        about = self.published.about(subject)
        if predicate in (HAS_PART, IS_PART_OF):
            holder, inner = (subject, term) if predicate == HAS_PART else (term, subject)
            yield from (
                (holder, link, inner) for link in LINKS if (link, inner) in self.published.about(holder)
            )
        elif predicate == TYPE:
            term = _OLDER_CLASSES.get(term, term)
        for kind, statement in ((kind, older_statement(kind, (predicate, term))) for kind in Kind):
            meant = self._meaning(kind, statement)
            if meant or statement in about:
                alike = (each for each in about if each == statement or meant & self._meaning(kind, each))
                yield from ((subject, *each) for each in alike)
        if triple[1:] in about:
            yield triple
        elif predicate in (OFFSET, POST_OFFSET) and (number := numeral(term)):
            stated = self.published.objects(subject, predicate)
            yield from (
                (subject, predicate, each)
                for each in stated
                if float(numeral(each) or "nan") == float(number)
            )

    def _read_meaning(self, kind: Kind, statement: Statement) -> set[object]:
        facts = read_facts(kind, statement, NodeReader(self.published, last_segment))
        return {(fact.property, fact.entry, "" if fact.role == ECHO else fact.role) for fact, _ in facts}


def _single_slot(triple: Triple) -> tuple[str, str] | None:
    subject, predicate, term = triple
    is_single = term in _TOPOLOGY_CLASSES if predicate == TYPE else predicate in _SINGLE_IN_REFERENCES
    return (subject, predicate) if is_single else None


def unknown_subject(subject: str) -> UnknownTargetError:
    return UnknownTargetError(
        f"The dataset has nothing called {subject[:300] if subject[0] == '<' else 'by a blank node'}. Use the IRI "
        "that the dataset's export gives it, or describe a new element whole."
    )
