"""Which triples a part was read from, so that a finding can give its line in the file."""

from collections.abc import Mapping
from functools import cached_property

from rinf_contracts.network import Entry, Kind
from rinf_rdf.facts import EntryFact, encode_entry
from rinf_rdf.graph import RdfGraph
from rinf_rdf.terms import Statement
from rinf_rdf.unplaced import TRIPLE_TAGS, triple_of


class Origin:
    def __init__(
        self, graph: RdfGraph, kind: Kind, subject: str, facts: Mapping[EntryFact, tuple[str, Statement]]
    ) -> None:
        self._graph, self._kind, self.subject, self._facts = graph, kind, subject, facts
        self.systems: Mapping[tuple[str, str | None], str] = {}
        """The group nodes, by their group and the name of their Set."""
        self._lines: dict[str, dict[object, int]] = {}

    def line(self, entry: Entry | None = None) -> int | None:
        """Return the line of the entry's triple. Without one, return the part's first line."""
        if entry is not None and (source := self._source(entry)):
            subject, (predicate, term) = source
            lines = self._lines_of(subject)
            # Reading may have renamed the predicate, or replaced the object.
            if line := lines.get((predicate, term)) or lines.get(predicate) or lines.get(term):
                return line
            if lines:
                return min(lines.values())
        return min(self._lines_of(self.subject).values(), default=None)

    def _source(self, entry: Entry) -> tuple[str, Statement] | None:
        if entry.tag in TRIPLE_TAGS:
            subject, predicate, term = triple_of(entry, self.subject)
            return subject, (predicate, term)
        if entry in self._by_entry:
            return self._by_entry[entry]
        return next((self._facts[f] for f in encode_entry(self._kind, entry).facts if f in self._facts), None)

    @cached_property
    def _by_entry(self) -> dict[Entry, tuple[str, Statement]]:
        return {fact.entry: source for fact, source in self._facts.items()}

    def _lines_of(self, subject: str) -> dict[object, int]:
        """Return the first line of each of a subject's statements, predicates and objects."""
        if subject not in self._lines:
            found = self._lines[subject] = {}
            for statement, line in self._graph.lines(subject):
                for key in (statement, *statement):
                    found.setdefault(key, line)
        return self._lines[subject]
