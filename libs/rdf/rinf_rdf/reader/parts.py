"""Converts triples to parts."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import filterfalse

from rinf_contracts.json_format import Subsets
from rinf_contracts.network import TOPOLOGY_KINDS, Entry, Kind, Part
from rinf_rdf import classes
from rinf_rdf.classes import CLASSES, GROUP_LINKS
from rinf_rdf.facts import EntryFact, in_set, read_facts
from rinf_rdf.graph import RdfGraph
from rinf_rdf.iris import minted_for
from rinf_rdf.notes import NOTE, RULES_NOTE
from rinf_rdf.ontology import is_defined
from rinf_rdf.reader.drafts import CHILD_KINDS, PartDraft, Source, is_derived, is_further_property, is_implied
from rinf_rdf.reader.entries import build_entries
from rinf_rdf.reader.graph_index import GraphIndex
from rinf_rdf.reader.groups import linked_set_names, partial_values, set_names
from rinf_rdf.reader.origins import Origin
from rinf_rdf.terms import ERA, LABEL, TYPE, Statement, Triple, era, is_iri, own, text_of
from rinf_rdf.unplaced import UnplacedTriples, triple_of
from rinf_rdf.values.codecs import NodeReader, ReadBudget
from rinf_rdf.values.net_references.terms import NET_REFERENCE
from rinf_rdf.values.references import UOPID

_UNLINKED_KINDS = {
    Kind.HEADER: Kind.SUBSET,
    Kind.SECTION_TRACK: Kind.SECTION_SIGNAL,
    Kind.POINT_TRACK: Kind.POINT_SIGNAL,
}
"""The kinds of part that a file may give without a link from their parent."""
_GROUPED = (Kind.SECTION_TRACK, Kind.POINT_TRACK, Kind.SUBSET, Kind.SIDING)
_PART_CLASSES = {each.term for each in CLASSES.values()} | {era("RunningTrack")}
_GROUP_OF = {group.link: name for name, group in classes.GROUPS.items()}
_NO_HEADER = own("dataset")

_SourcedFacts = tuple[tuple[EntryFact, Triple | None], ...]


def elements_of(
    graph: RdfGraph, *, place_topology: bool = False, origins: dict[int, Origin] | None = None
) -> Iterator[Part]:
    """Yield the elements, then the header with the triples that no element has. Consumes the graph.

    With `place_topology`, a topology is read even where the notes of an export list its triples as unplaced.
    `origins` is filled with the origin of each part, by its `id()`.
    """
    return _Reader(graph, place_topology, origins).elements()


class _Reader:
    def __init__(self, graph: RdfGraph, place_topology: bool, origins: dict[int, Origin] | None) -> None:
        self._graph, self._origins = graph, origins
        self._index = GraphIndex(graph, place_topology=place_topology)
        self._parts = {subject for kind in Kind for subject in self._index.instances(kind)}
        tracks = {subject for subject, _, _ in graph.having(era("trackId"))}
        self._unplaced = UnplacedTriples(graph, self._index.referenced(self._parts | tracks))
        self._known: dict[Kind, dict[Statement, _SourcedFacts]] = {kind: {} for kind in Kind}
        self._budget = ReadBudget(graph)
        self._subsets: Subsets | None = None
        # What a part describes must not be kept as unplaced because an unplaced triple leads to it.
        self._unplaced.handled.update(self._parts)
        self._read: set[str] = set()
        self._element: str | None = None

    def elements(self) -> Iterator[Part]:
        header = self._header()
        self._subsets = Subsets(header.parts) if header.parts else None
        for kind in (Kind.OPERATIONAL_POINT, Kind.SECTION, *TOPOLOGY_KINDS):
            for subject in self._index.instances(kind):
                self._element = self._first_period(subject)
                yield self._part(kind, subject)
        header.entries += self._unclaimed(self._leftover_triples(), _NO_HEADER)
        yield header

    def _header(self) -> Part:
        subject = next(iter(self._index.instances(Kind.HEADER)), _NO_HEADER)
        if self._index.country:
            for named in self._graph.objects(subject, classes.OWN_COUNTRY)[:1]:
                self._graph.discard(subject, (classes.OWN_COUNTRY, named))
            self._graph.add(subject, classes.OWN_COUNTRY, self._index.country)
        return self._part(Kind.HEADER, subject, self._index.instances(Kind.SUBSET))

    def _leftover_triples(self) -> Iterator[Entry]:
        swept = self._unplaced.handled - self._parts
        for subject in self._graph.subjects():
            if subject not in self._read and subject not in swept and not self._is_made_up(subject):
                types = self._graph.objects(subject, TYPE)
                is_node = bool(types) and _PART_CLASSES.isdisjoint(types)
                for statement in self._graph.about(subject):
                    if statement[0] != UOPID or subject not in self._index.ends:
                        is_property = is_defined(statement) and (
                            is_node or not (types or ERA in statement[0])
                        )
                        yield next(self._unplaced.keep(subject, statement, is_property=is_property))

    def _part(self, kind: Kind, subject: str, unlinked: Sequence[str] = (), parent: str = "") -> Part:
        about, subject = self._about(subject), self._first_period(subject)
        draft = PartDraft(kind, subject, f"{self._element} {parent}")
        statements = self._collect(draft, subject, about)
        held = dict.fromkeys((_UNLINKED_KINDS[kind], term) for term in unlinked)
        groups: dict[str, list[str]] = {}
        for statement in statements:
            link, term = classes.OLDER_LINKS.get(statement[0], statement[0]), statement[1]
            if link in CHILD_KINDS[kind] and self._is_described(term):
                held[CHILD_KINDS[kind][link], term] = None
            elif link in GROUP_LINKS and kind in _GROUPED and self._is_described(term):
                groups.setdefault(link, []).append(term)
            elif not link.startswith(classes.SET_LINK):
                draft.others.append(statement)
                draft.labels += link == LABEL
        for link, nodes in groups.items():
            names = set_names(self._graph, nodes, linked_set_names(statements))
            self._collect_groups(draft, _GROUP_OF[link], names)
        parts = [self._part(inner, term, self._signals(inner, term), subject) for inner, term in held]
        if kind is Kind.OPERATIONAL_POINT:
            parts += self._rules(draft)
        part = self._finish(draft, NOTE)
        part.parts = parts
        if (
            kind is not Kind.HEADER
            and kind not in TOPOLOGY_KINDS
            and is_iri(subject)
            and not minted_for(subject)
        ):
            part.iri = subject[1:-1]
        return part

    def _first_period(self, subject: str) -> str:
        return (
            next(iter(self._graph.objects(subject, classes.TWIN_OF)), subject)
            if subject[0] == "_"
            else subject
        )

    def _is_made_up(self, subject: str) -> bool:
        return classes.DERIVED in self._graph.about(subject)

    def _unclaimed(self, entries: Iterable[Entry], subject: str) -> Iterator[Entry]:
        return (entry for entry in entries if triple_of(entry, subject) not in self._index.claimed)

    def _signals(self, kind: Kind, track: str) -> Sequence[str]:
        return self._index.signals.get(track, ()) if kind in (Kind.SECTION_TRACK, Kind.POINT_TRACK) else ()

    def _is_described(self, term: str) -> bool:
        return term in self._graph.subjects()

    def _about(self, subject: str) -> Sequence[Statement]:
        statements = self._graph.about(subject)
        self._read.add(subject)
        self._unplaced.handled.add(subject)
        self._budget.spend(1 + len(statements))
        return statements

    def _collect(
        self, draft: PartDraft, subject: str, statements: Sequence[Statement], set_name: str | None = None
    ) -> list[Statement]:
        """Add the statements' facts to the draft, and return the statements that hold none."""
        known, others = self._known[draft.kind], []
        # Where there is room for one value, the choice must not depend on the order of the file.
        for statement in sorted(statements):
            facts = known.get(statement)
            if facts is None:
                facts = known[statement] = self._read_facts(draft, statement)
            if not facts:
                others.append(statement)
            elif statement[0] == NET_REFERENCE:
                self._budget.spend(len(facts[0][0].entry.value or "") // 100)
            for fact, source in facts:
                placed = in_set(fact, set_name) if set_name and fact.property.group else fact
                draft.facts.setdefault(placed, (source[0], source[1:]) if source else (subject, statement))
        return others

    def _read_facts(self, draft: PartDraft, statement: Statement) -> _SourcedFacts:
        reader = NodeReader(self._graph, self._index.point_id, self._budget)
        facts = tuple(read_facts(draft.kind, statement, reader))
        fresh = [node for node in reader.used if node not in self._unplaced.handled] if facts else []
        self._unplaced.handled.update(fresh)
        for node in filterfalse(self._is_made_up, fresh):
            for unused in self._graph.about(node):
                if unused not in reader.used[node] and not is_implied(self._index, unused):
                    # A second or unreadable value of what the node is there for has no place.
                    is_property = is_defined(unused) and unused[0] not in reader.asked
                    draft.kept += self._unplaced.keep(node, unused, is_property=is_property)
        return facts

    def _collect_groups(self, draft: PartDraft, group: str, names: Mapping[str, str | None]) -> None:
        """Add the facts of the nodes of one group, given the Set of each."""
        holders: dict[EntryFact, list[str]] = {}
        for node, name in names.items():
            draft.systems[group, name] = node
            label = (LABEL, next(iter(self._graph.objects(node, LABEL)), None))
            statements = self._about(node)
            for statement in self._collect(draft, node, statements, name):
                if statement != label and not is_implied(self._index, statement):
                    is_property = is_further_property(draft.kind, statement)
                    draft.kept += self._unplaced.keep(node, statement, is_property=is_property)
            for statement in statements if len(names) > 1 else ():
                for fact, _ in self._known[draft.kind][statement]:
                    if not (fact.property.group or fact.role):
                        holders.setdefault(fact, []).append(node)
        draft.partial |= partial_values(self._graph, names, holders) if holders else {}

    def _rules(self, point: PartDraft) -> list[Part]:
        draft = PartDraft(Kind.POINT_RULES, point.subject)
        rest = self._collect(draft, point.subject, point.others)
        draft.others = [statement for statement in rest if statement[0] == RULES_NOTE]
        point.others = [statement for statement in rest if statement[0] != RULES_NOTE]
        rules = self._finish(draft, RULES_NOTE)
        return [rules] if rules.entries else []

    def _finish(self, draft: PartDraft, note_predicate: str) -> Part:
        note = draft.take_note(note_predicate, self._budget)
        entries, spare = build_entries(draft.kind, draft.facts, note, draft.partial)
        part = Part(draft.kind, entries=entries, attributes=note.attributes, text=note.text)
        part.namespace, part.subsets = note.namespace, note.subsets
        part.valid_from = draft.take_day(classes.VALID_FROM, note.valid_from)
        part.valid_until = draft.take_day(classes.VALID_UNTIL, note.valid_until)
        if part.subsets and self._subsets:
            part.entries = [entry for entry in entries if entry.subset is None]
            part.entries += self._subsets.inherited(part.kind, part.subsets, part.entries)
        unplaced = [
            (draft.subject, each) for each in draft.others if not is_derived(self._index, each, draft, part)
        ]
        unplaced += (each for fact in spare for each in self._with_translations(*draft.facts[fact]))
        for subject, statement in dict.fromkeys(unplaced):
            is_own = subject == draft.subject
            is_property = is_own and is_further_property(draft.kind, statement)
            draft.kept += self._unplaced.keep(None if is_own else subject, statement, is_property=is_property)
        part.entries += (
            entry for entry in note.triples if triple_of(entry, draft.subject) in self._index.claimed
        )
        part.entries += self._unclaimed(draft.kept, draft.subject)
        if self._origins is not None:
            self._origins[id(part)] = Origin(self._graph, draft.kind, draft.subject, draft.facts)
            self._origins[id(part)].systems = draft.systems
        return part

    def _with_translations(self, subject: str, statement: Statement) -> list[Source]:
        """Return a statement, and those with its text in other languages, which gave the same fact."""
        predicate, term = statement
        terms = self._graph.objects(subject, predicate) if '"@' in term else ()
        same = (each for each in terms if '"@' in each and text_of(each) == text_of(term))
        return [(subject, (predicate, each)) for each in (term, *same)]
