"""Describes parts in vocabulary 3.1, under the IRIs that the register mints."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache

from msgspec.structs import replace

from rinf_contracts.network import TOPOLOGY_KINDS, Entry, Kind, Part
from rinf_contracts.topology import fields
from rinf_rdf.classes import CANONICAL, CLASSES, DERIVED, GROUPS, IN_COUNTRY
from rinf_rdf.iris import Context, canonical_iri, name_of
from rinf_rdf.notes import NO_NOTE, NOTE, RULES_NOTE, Note, note_term
from rinf_rdf.terms import ERA, LABEL, TYPE, Node, Statement, Triple, literal
from rinf_rdf.to_3_1 import nodes
from rinf_rdf.to_3_1.names import with_languages
from rinf_rdf.to_3_1.points import locate_point
from rinf_rdf.to_3_1.survey import Survey
from rinf_rdf.to_3_1.systems import distribute, placements
from rinf_rdf.to_3_1.terms import (
    BELONGS_TO,
    GROUP_LINKS,
    HAS_PART,
    IS_PART_OF,
    NEWER_CLASSES,
    VALIDITY,
)
from rinf_rdf.to_3_1.values import Stated, state_entry
from rinf_rdf.unplaced import exportable_triple
from rinf_rdf.values.scalars import date_term
from rinf_rdf.values.topology import ELEMENT_ID, id_in_term
from rinf_rdf.writer import (
    TUNNELS,
    canonical_name,
    entries_for_note,
    era_class,
    label_of,
    note_of,
    path_of,
    plain_rules,
    subject_of,
    unique_names,
)
from rinf_topology.elements import name_of as name_for_people

_MUST_BE_NAMED = (Kind.POSITIONING_SYSTEM, Kind.SWITCH, Kind.LEVEL_CROSSING, Kind.BRIDGE, Kind.SPECIAL_AREA)


@dataclass(slots=True)
class Description:
    part: Part
    subject: str
    statements: list[Statement] = field(default_factory=list)
    """All but its note, its unplaced triples, and the links to its parent and children."""
    nodes: list[Node] = field(default_factory=list)
    """The nodes of its values."""
    note: Note = NO_NOTE
    triples: list[Triple] = field(default_factory=list)
    """Its further properties and unplaced triples. The subject is empty where it is the part."""
    children: "list[Description]" = field(default_factory=list)
    is_repeated: bool = False
    """Whether another copy of the part has been written under the same IRI."""

    def walk(self) -> "Iterator[Description]":
        yield self
        for child in self.children:
            yield from child.walk()

    def flatten(self, parent: str | None = None) -> list[Node]:
        said = [*self.statements, *((link_to(child.part.kind), child.subject) for child in self.children)]
        said += (triple[1:] for triple in self.triples if not triple[0])
        said = [] if self.is_repeated else said
        said += [(IS_PART_OF, parent)] if parent and link_to(self.part.kind) == HAS_PART else []
        said += [(NOTE, note_term(self.note))] if self.note != NO_NOTE else []
        found = [Node(self.subject, tuple(dict.fromkeys(said)), self.is_repeated)] if said else []
        found += () if self.is_repeated else self.nodes
        found += (Node(triple[0], (triple[1:],), shared=True) for triple in self.triples if triple[0])
        inner = (child for child in self.children if child.is_repeated or not self.is_repeated)
        return found + [
            node for child in inner for node in child.flatten(None if self.is_repeated else self.subject)
        ]


@cache
def link_to(kind: Kind) -> str:
    return HAS_PART if ERA in CLASSES[kind].link or "Signal" in CLASSES[kind].term else CLASSES[kind].link


class Describer:
    """Describes the periods of one element."""

    def __init__(self, context: Context, survey: Survey) -> None:
        self._context, self._survey = context, survey
        self._canonical: dict[tuple[Kind, str], str | None] = {}
        self._line: str | None = None

    def element(self, periods: Sequence[Part]) -> list[Description]:
        self._line = (periods[0].value("SOLLineIdentification") or "").strip() or None
        return [
            self._with_parts(part, name, path_of(part, None)) for part, name in unique_names(periods, None)
        ]

    def alone(self, part: Part, name: str) -> Description:
        """Describe a part without its identity and its children."""
        described = Description(part, subject_of(part, name, self._context))
        described.note = self._add_entries(described, part, name)
        if rules := plain_rules(part):
            note = self._add_entries(described, rules, name)
            described.statements += [(RULES_NOTE, note_term(note))] if note != NO_NOTE else []
        types = (era_class(part) if part.kind in TOPOLOGY_KINDS else None, CLASSES[part.kind].term)
        said = [(TYPE, each) for term in types if term for each in NEWER_CLASSES.get(term, (term,))]
        if part.kind not in TOPOLOGY_KINDS and ERA in CLASSES[part.kind].term and (label := label_of(part)):
            said.append((LABEL, literal(label)))
        described.statements = with_languages(part.kind, said + described.statements, described.triples)
        if (days := (date_term(part.valid_from), date_term(part.valid_until))) != (None, None):
            period = nodes.interval(self._context, *days)
            described.statements.append((VALIDITY, period[0].subject))
            described.nodes += period
        return described

    def _with_parts(self, part: Part, name: str, canonical: str) -> Description:
        described, rules = self.alone(part, name), plain_rules(part)
        self._add_identity(described, canonical)
        for inner, path in unique_names([each for each in part.parts if each is not rules], name):
            described.children.append(
                self._with_parts(inner, path, canonical_name(inner, canonical, self._context))
            )
        return described

    def _add_identity(self, described: Description, canonical: str) -> None:
        part, said = described.part, described.statements
        if part.kind in TOPOLOGY_KINDS:
            is_infrastructure = fields.MANAGER in fields.FIELDS[part.kind]
            implied = (ELEMENT_ID, literal(id_in_term(part.kind, described.subject) or ""))
            said[:] = (each for each in said if each != implied)
        elif is_infrastructure := ERA in CLASSES[part.kind].term:
            # The earliest period stands for all. A tunnel has a node for it, since each track describes the tunnel.
            first = canonical_iri("tunnels", canonical) if part.kind in TUNNELS else described.subject
            iri = self._canonical.setdefault((part.kind, canonical), None if part.iri else first)
            if iri and not part.iri:
                said.append((CANONICAL, iri))
                described.nodes += [Node(iri, (DERIVED,), shared=True)] if part.kind in TUNNELS else []
        is_abroad = any(triple[:2] == ("", IN_COUNTRY) for triple in described.triples)
        if is_infrastructure and self._context.country and not is_abroad:
            said.append((IN_COUNTRY, self._context.country))
        subsets = (f"dataset:{name_of(name.strip())}" for name in part.subsets)
        said += ((BELONGS_TO, self._context.iri(CLASSES[Kind.SUBSET].collection, name)) for name in subsets)

    def _add_entries(self, described: Description, part: Part, name: str) -> Note:
        line = self._line if part.kind is Kind.SECTION_TUNNEL else None
        stated = [state_entry(part.kind, entry, self._context, line) for entry in part.entries]
        if self._survey.has_centres:  # Then no more are derived from the tracks.
            stated = [each.nowhere() if each.name == HAS_PART else each for each in stated]
        if part.kind is Kind.OPERATIONAL_POINT:
            place = locate_point(part, stated, self._context.iri("places", name), self._survey)
            described.statements += place.statements
            described.nodes += place.nodes
        own, systems = distribute(part.kind, part.entries, stated, placements(part))
        described.statements += own
        for (group, set_name), said in systems.items():
            subject = self._context.iri(GROUPS[group].collection, f"{name}:{name_of(set_name or '')}")
            types = NEWER_CLASSES.get(GROUPS[group].term, (GROUPS[group].term,))
            said[:0] = [(TYPE, types[0]), *([(LABEL, literal(set_name))] if set_name else [])]
            described.statements.append((GROUP_LINKS[group], subject))
            described.nodes.append(Node(subject, tuple(dict.fromkeys(said))))
        described.nodes += (node for each in stated for node in each.written.nodes)
        return self._note(described, part, stated)

    def _note(self, described: Description, part: Part, stated: Sequence[Stated]) -> Note:
        older = [each.older for each in stated]
        if any(each.is_exact_alone for each in stated):
            uses = Counter(each.property for each in older)
            alone = (each.is_exact_alone and uses[each.older.property] == 1 for each in stated)
            older = [
                it._replace(is_exact=True) if exact else it for it, exact in zip(older, alone, strict=True)
            ]
        stand_ins = {
            it: each.stand_in for it, each in zip(part.entries, stated, strict=True) if each.is_restated
        }
        # Of a repeated field the first counts, so its entries stay together and in order.
        tags = {entry.tag for entry in stand_ins if entry.tag}
        entries, triples = [], []
        restated: list[tuple[Entry | None, Entry | None]] = []
        for entry in entries_for_note(part.entries, older):
            if entry in stand_ins or entry.tag in tags:
                restated.append((entry, stand_ins.get(entry, entry)))
            elif triple := exportable_triple(entry, described.subject, self._context):
                triples.append(entry)
                described.triples.append(("" if triple[0] == described.subject else triple[0], *triple[1:]))
            else:
                entries.append(entry)
        if part.kind in _MUST_BE_NAMED and not any(each.name == LABEL for each in stated):
            label = (part.value(fields.LINE.tag) or "").strip() or name_for_people(part)
            described.statements.append((LABEL, literal(label)))
            restated.append((None, Entry(tag=fields.NAME.tag, value=label)))
        note = note_of(part, entries, triples)
        is_plain = len(part.subsets) == 1 and part.subsets[0] == part.subsets[0].strip()
        return replace(note, restated=tuple(restated), subsets=() if is_plain else part.subsets)
