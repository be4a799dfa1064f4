"""Converts parts to triples."""

from collections import Counter
from collections.abc import Iterator, Sequence

from rinf_contracts.network import TOPOLOGY_KINDS, Entry, Kind, Part
from rinf_contracts.topology import fields
from rinf_contracts.values import validity
from rinf_rdf.classes import CANONICAL, CLASSES, GROUPS, IN_COUNTRY, VALID_FROM, VALID_UNTIL
from rinf_rdf.facts import EncodedEntry, encode_entry
from rinf_rdf.iris import Context, canonical_iri, name_of
from rinf_rdf.notes import NO_NOTE, NOTE, RULES_NOTE, Note, note_term
from rinf_rdf.terms import ERA, LABEL, TYPE, Node, Statement, era, literal
from rinf_rdf.unplaced import exportable_triple
from rinf_rdf.values.scalars import date_term, date_text
from rinf_rdf.values.topology import ELEMENT_ID, given_iri, id_in_term
from rinf_topology.elements import text_of

TUNNELS = (Kind.SECTION_TUNNEL, Kind.POINT_TUNNEL, Kind.SIDING_TUNNEL)
_SIGNALS = (Kind.SECTION_SIGNAL, Kind.POINT_SIGNAL)


def triples_of(element: Part | Sequence[Part], context: Context) -> Iterator[str]:
    """Yield the N-Triples lines, with line ends, of the header, a point or a section.

    Pass all descriptions of an element with several periods in one call. The earliest gets the IRI at which sections
    end, whatever its dates, and the later ones add their first day to it.
    """
    return lines_of(nodes_of([element] if isinstance(element, Part) else element, context))


def lines_of(nodes: Sequence[Node]) -> Iterator[str]:
    for node in nodes:
        for predicate, term in node.statements:
            yield f"{node.subject} {predicate} {term} .\n"


def nodes_of(descriptions: Sequence[Part], context: Context) -> list[Node]:
    """Return the triples of one element, grouped by subject."""
    nodes: list[Node] = []
    for part, name in unique_names(descriptions, None):
        line = (part.value("SOLLineIdentification") or "").strip() or None
        nodes += _PartWriter(part, name, context, line).nodes(path_of(part, None))
    return list(dict.fromkeys(nodes))


def subjects_of(
    parts: Sequence[Part], context: Context, parent: str | None = None
) -> Iterator[tuple[Part, str]]:
    """Yield the descriptions of one element and all their descendants, each with its IRI."""
    for part, name in unique_names(parts, parent):
        yield part, subject_of(part, name, context)
        yield from subjects_of(part.parts, context, name)


def label_of(part: Part) -> str:
    if part.kind is Kind.OPERATIONAL_POINT:
        return (part.value("OPName") or "").strip()
    names = [name.strip() for name in part.identity()]
    return f"{names[1]} - {names[2]} ({names[0]})" if part.kind is Kind.SECTION else " ".join(names)


def subject_of(part: Part, name: str, context: Context) -> str:
    """Return a part's IRI. An element of the track-level network whose ID is an IRI has that in its first period."""
    is_first = part.kind in TOPOLOGY_KINDS and "::" not in name
    given = given_iri(part.identity()[0].strip()) if is_first else None
    return given or context.iri(CLASSES[part.kind].collection, name)


def path_of(part: Part, parent: str | None) -> str:
    if part.kind in TOPOLOGY_KINDS:
        return name_of(part.identity()[0].strip())
    if parent is None:
        return name_of(*part.identity() or ("dataset",))
    return f"{parent}:{name_of(*(name.strip() for name in part.identity() or ('rules',)))}"


def unique_names(parts: Sequence[Part], parent: str | None) -> Iterator[tuple[Part, str]]:
    taken: Counter[tuple[Kind, str]] = Counter()
    for part in sorted(parts, key=lambda part: validity(part).first):
        name = path_of(part, parent)
        taken[part.kind, name] += 1
        if taken[part.kind, name] > 1:
            name += f"::{validity(part).first}" if part.valid_from else "::again"
            taken[part.kind, name] += 1
            name += f"-{taken[part.kind, name]}" if taken[part.kind, name] > 1 else ""
        yield part, name


class _PartWriter:
    def __init__(self, part: Part, name: str, context: Context, line: str | None) -> None:
        self._part, self._name, self._context, self._line = part, name, context, line
        self.subject = subject_of(part, name, context)
        self._statements: list[Statement] = [(TYPE, CLASSES[part.kind].term)]
        self._groups: dict[tuple[str, str | None], list[Statement]] = {}
        self._further: list[Node] = []

    def nodes(self, canonical: str, *given: Statement) -> list[Node]:
        self._add_identity(canonical)
        self._statements += given
        self._add_entries(self._part, NOTE)
        inner = self._part.parts
        if rules := plain_rules(self._part):
            self._add_entries(rules, RULES_NOTE)
            inner = [part for part in inner if part is not rules]
        nodes = [self._group(*key, statements) for key, statements in self._groups.items()] + self._further
        for part, name in unique_names(inner, self._name):
            held = _PartWriter(part, name, self._context, self._line)
            self._statements.append((CLASSES[part.kind].link, held.subject))
            back = [(era("track"), self.subject)] if part.kind in _SIGNALS else []
            nodes += held.nodes(canonical_name(part, canonical, self._context), *back)
        statements = dict.fromkeys(self._statements)
        if self._part.kind in TOPOLOGY_KINDS:
            statements.pop((ELEMENT_ID, literal(id_in_term(self._part.kind, self.subject) or "")), None)
        return [Node(self.subject, tuple(statements)), *nodes]

    def _add_identity(self, canonical: str) -> None:
        part, of_class = self._part, CLASSES[self._part.kind]
        said = [(VALID_FROM, date_term(part.valid_from)), (VALID_UNTIL, date_term(part.valid_until))]
        if part.kind in TOPOLOGY_KINDS:
            is_infrastructure = fields.MANAGER in fields.FIELDS[part.kind]
            said[:0] = [
                (TYPE, era_class(part)),
                (IN_COUNTRY, self._context.country if is_infrastructure else None),
            ]
        elif ERA in of_class.term:
            collection = "tunnels" if part.kind in TUNNELS else of_class.collection
            # The vocabulary has sections end at the canonical URIs of their points, and ERA's queries join on it.
            iri = self._context.iri if part.kind is Kind.OPERATIONAL_POINT else canonical_iri
            said[:0] = [
                (LABEL, literal(label) if (label := label_of(part)) else None),
                (CANONICAL, iri(collection, canonical)),
                (IN_COUNTRY, self._context.country),
            ]
        self._statements += ((predicate, term) for predicate, term in said if term)

    def _add_entries(self, part: Part, note_predicate: str) -> None:
        line = self._line if part.kind is Kind.SECTION_TUNNEL else None
        stated = [encode_entry(part.kind, entry, self._context, line) for entry in part.entries]
        for entry, each in zip(part.entries, stated, strict=True):
            if each.property and each.property.group and each.facts:
                statements = self._groups.setdefault((each.property.group, entry.group), [])
            else:
                statements = self._statements
            statements += each.written.statements
            self._further += each.written.nodes
        entries, triples = [], []
        for entry in entries_for_note(part.entries, stated):
            if triple := exportable_triple(entry, self.subject, self._context):
                triples.append(entry)
                self._further.append(Node(triple[0], (triple[1:],), shared=triple[0] != self.subject))
            else:
                entries.append(entry)
        note = note_of(part, entries, triples)
        if note != NO_NOTE:
            self._statements.append((note_predicate, note_term(note)))

    def _group(self, group: str, name: str | None, statements: list[Statement]) -> Node:
        of_class = GROUPS[group]
        subject = self._context.iri(of_class.collection, f"{self._name}:{name_of(name or '')}")
        self._statements.append((of_class.link, subject))
        label = [(LABEL, literal(name))] if name else []
        return Node(subject, tuple(dict.fromkeys([(TYPE, of_class.term), *label, *statements])))


def canonical_name(part: Part, parent: str, context: Context) -> str:
    """Return a child's canonical name. A tunnel is described on each track, but its ID alone identifies it."""
    is_named_tunnel = part.kind in TUNNELS and label_of(part)
    return path_of(part, name_of(context.dataset) if is_named_tunnel else parent)


def plain_rules(point: Part) -> Part | None:
    """Return the point's rules if they are one undated set, which the vocabulary can state on the point itself."""
    rules = [part for part in point.parts if part.kind is Kind.POINT_RULES]
    if len(rules) != 1 or rules[0].valid_from is not None or rules[0].valid_until is not None:
        return None
    has_facts = any(encode_entry(Kind.POINT_RULES, entry).facts for entry in rules[0].entries)
    return rules[0] if has_facts else None


def note_of(part: Part, entries: Sequence[Entry], triples: Sequence[Entry]) -> Note:
    days = (None if date_text(date_term(day)) == day else day for day in (part.valid_from, part.valid_until))
    rest = (part.attributes, part.text, part.namespace, part.subsets)
    return Note(tuple(entries), tuple(triples), next(days), next(days), *rest)


def era_class(part: Part) -> str | None:
    """Return the class in ERA's vocabulary of an element that has one of the register's own too."""
    name = "Signal" if part.kind is Kind.SIGNAL else text_of(part, fields.CLASS) or ""
    return era(name) if name.isascii() and name.isidentifier() else None


def entries_for_note(entries: Sequence[Entry], stated: Sequence[EncodedEntry]) -> list[Entry]:
    """Return the entries that the triples do not give back exactly, and any that could be confused with those."""
    properties = [each.property for each in stated]
    if len(set(properties)) == len(properties):
        return [entry for entry, each in zip(entries, stated, strict=True) if not each.is_exact]
    uses, repeats = Counter(fact for each in stated for fact in each.facts), Counter(properties)
    unsaid = {each.property for each in stated if not each.facts}
    return [
        entry
        for entry, each in zip(entries, stated, strict=True)
        if not each.is_exact
        or each.property in unsaid
        or uses[each.facts[0]] > 1
        or (each.property and each.property.single and repeats[each.property] > 1)
    ]
