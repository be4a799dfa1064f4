"""Gives parts their IRIs back. The copies of a part become one node again for as long as they say the same."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cache

from msgspec.structs import replace

from rinf_contracts.network import TOPOLOGY_KINDS, Kind
from rinf_rdf.classes import CANONICAL, EXPORTED
from rinf_rdf.iris import Context, minted_for
from rinf_rdf.notes import ALSO_VALUE, NO_NOTE, Note
from rinf_rdf.properties import properties_of
from rinf_rdf.terms import Node, Statement, literal
from rinf_rdf.to_3_1.descriptions import Description
from rinf_rdf.to_3_1.given.keys import LINE
from rinf_rdf.to_3_1.given.values import Grants, ValueRestorer
from rinf_rdf.to_3_1.survey import Survey
from rinf_rdf.to_3_1.terms import NATIONAL_LINE, VALIDITY, newer_name
from rinf_rdf.values.topology import ELEMENT_ID, given_iri

_Content = frozenset[tuple[str, Hashable]]
_PLATFORM, _CHILD = "platform", "child"


@dataclass(slots=True)
class _Grant:
    kind: Kind
    content: _Content
    note: Note
    """The note of the first copy."""
    listed: frozenset[Statement]
    """The statements that this note lists."""


class GivenIris:
    """Remembers what each given IRI has been used for, so that no node gets the values of two."""

    def __init__(self, context: Context, survey: Survey) -> None:
        self._context, self._survey = context, survey
        self._values: Grants = {}
        self._parts: dict[str, _Grant] = {}
        self._notes: dict[tuple[str, Hashable], Note] = {}
        """Within one element: the note of each copy, by its IRI and its parent."""
        self._both: list[tuple[str, Statement]] = []
        self._listed: dict[str, set[Statement]] = {}
        self._stated: dict[str, set[Statement]] = {}

    def restore(self, periods: list[Description]) -> None:
        """Rewrite the descriptions of one element in place."""
        every = [each for period in periods for each in period.walk()]
        if len(periods) == 1 and not any(each.part.iri or each.part.given_terms for each in every):
            return
        self._notes.clear()
        for period in periods:
            self._restore_values(list(period.walk()))
        self._name(periods, None)
        for period in periods:
            for parent in period.walk():
                for each in (child for child in parent.children if child.note.within is not None):
                    each.note = replace(each.note, within=f"{period.subject} {parent.subject}")

    def shared_with_notes(self, periods: Sequence[Description]) -> list[Node]:
        """Mark the triples that are part of a value and listed in a note, since a reader sets the listed ones aside."""
        both, self._both = self._both, []
        for each in (each for period in periods for each in period.walk()):
            for subject, predicate, term in each.triples:
                if subject:
                    self._listed.setdefault(subject, set()).add((predicate, term))
                if (predicate, term) in (self._stated.get(subject, ()) if subject else each.statements):
                    both.append((subject or each.subject, (predicate, term)))
            for subject, statements, _ in each.nodes:
                if subject in self._values or "/body/" in subject:
                    self._stated.setdefault(subject, set()).update(statements)
                    both += ((subject, it) for it in statements if it in self._listed.get(subject, ()))
        return [
            Node(subject, ((ALSO_VALUE, literal(" ".join(said))),), shared=True) for subject, said in both
        ]

    def _restore_values(self, parts: Sequence[Description]) -> None:
        restorers = [ValueRestorer(each, self._values, self._context.country) for each in parts]
        managers = {term for restorer in restorers for term in restorer.managers()}
        for each, restorer in zip(parts, restorers, strict=True):
            if each.part.given_terms:
                restorer.restore(managers)
                self._choose_line(each)

    def _choose_line(self, section: Description) -> None:
        given = dict(section.part.given_terms).get(LINE)
        if given in self._survey.systems.get((section.part.value("SOLLineIdentification") or "").strip(), ()):
            said = section.statements
            section.statements = [(it, given if it == NATIONAL_LINE and given else term) for it, term in said]

    def _name(self, siblings: list[Description], parent: Hashable) -> None:
        for each in siblings:
            self._name(each.children, each.part.iri or each.subject)
        siblings[:] = _merge_periods(siblings)
        for each in siblings:
            term = given_iri(each.part.iri) if each.part.iri else None
            if (
                term
                and term not in self._values
                and self._notes.setdefault((term, parent), each.note) == each.note
            ):
                self._grant(each, term)

    def _grant(self, described: Description, term: str) -> None:
        kind, content, note = described.part.kind, _content(described), described.note
        listed = frozenset(triple[1:] for triple in described.triples if not triple[0])
        grant = self._parts.get(term)
        if grant is None:
            self._parts[term] = _Grant(kind, content, note, listed)
            described.subject = term
            described.statements.append(EXPORTED)
            return
        unread = (
            _only_on_point_tracks() if (grant.kind, kind) == (Kind.POINT_TRACK, Kind.SECTION_TRACK) else ()
        )
        is_same = content <= grant.content and all(name in unread for name, _ in grant.content - content)
        # The reader would take a second description of a point or a section for the same one.
        if is_same and kind not in (Kind.OPERATIONAL_POINT, Kind.SECTION, Kind.SUBSET):
            described.subject, described.is_repeated = term, True
            described.note = NO_NOTE if note == grant.note else replace(note, within="")
            self._both += ((term, statement) for statement in sorted(listed ^ grant.listed))


def _merge_periods(siblings: Sequence[Description]) -> list[Description]:
    """Make one description with several periods of those that were read from one node, and still agree."""
    merged: dict[Hashable, Description] = {}
    for each in siblings:
        is_named = each.part.kind in TOPOLOGY_KINDS and not minted_for(siblings[0].subject)
        iri = siblings[0].subject if is_named else each.part.iri
        periods = [statement for statement in each.statements if statement[0] == VALIDITY]
        if not (iri and periods and len(siblings) > 1):
            merged[id(each)] = each
            continue
        content = frozenset(it for it in _content(each) if it[0] not in (VALIDITY, ELEMENT_ID))
        first = merged.setdefault((iri, content, each.note), each)
        if first is not each and periods[0] in first.statements:
            merged[id(each)] = each
        elif first is not each:
            first.statements += periods
            first.nodes += (node for node in each.nodes if node.shared)
    return list(merged.values())


def _content(described: Description) -> _Content:
    """Return what a description says, with the nodes that are named after it replaced by what they say."""
    private = {node.subject: frozenset(node.statements) for node in described.nodes if not node.shared}
    said: list[tuple[str, Hashable]] = [
        (name, private.get(term, term)) for name, term in described.statements if name != CANONICAL
    ]
    said += (triple[1:] for triple in described.triples if not triple[0])
    for child in described.children:
        named = (_content(child), child.note) if minted_for(child.subject) else child.subject
        said.append((_PLATFORM if child.part.kind is Kind.PLATFORM else _CHILD, named))
    return frozenset(said)


@cache
def _only_on_point_tracks() -> frozenset[str | None]:
    """Return what the reader passes over where a point's track is a section's track too."""
    own = properties_of(Kind.POINT_TRACK).by_predicate.keys() - properties_of(Kind.SECTION_TRACK).by_predicate
    return frozenset((_PLATFORM, *(newer_name(Kind.POINT_TRACK, predicate) for predicate in own)))
