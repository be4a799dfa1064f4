"""The base class of codecs, each of which writes one kind of value as triples and reads it back."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from rinf_contracts.network import Attributes, Entry
from rinf_rdf.graph import RdfGraph
from rinf_rdf.iris import Context
from rinf_rdf.terms import Node, Statement, Triple, literal, text_of

ECHO = "echo"
"""The role of a second property that says the same, such as `era:length` beside `era:lengthOfTunnel`."""
_BASE_READ_BUDGET, _MAX_READS_PER_TRIPLE = 2_000_000, 20


class Encoded(NamedTuple):
    statements: tuple[Statement, ...] = ()
    nodes: tuple[Node, ...] = ()


class Decoded(NamedTuple):
    """What one triple says of an entry: all of it, or the piece that `role` names."""

    text: str | None = None
    attributes: Attributes = ()
    role: str = ""
    source: Triple | None = None
    """The triple that was read, if its subject is not the part."""


class TooRepetitiveError(ValueError):
    """Copying the shared nodes into each part that uses them would take too much memory."""


class ReadBudget:
    """Limits how often a graph's triples are read, since many parts can share one large node."""

    def __init__(self, graph: RdfGraph) -> None:
        self._left = _BASE_READ_BUDGET + _MAX_READS_PER_TRIPLE * len(graph)

    def spend(self, reads: int) -> None:
        self._left -= reads
        if self._left < 0:
            raise TooRepetitiveError


class NodeReader:
    """Reads the nodes of a value, and remembers which of their triples it has used."""

    def __init__(
        self, graph: RdfGraph, point_id: Callable[[str], str | None], budget: ReadBudget | None = None
    ) -> None:
        self.graph = graph
        self.spend = (budget or ReadBudget(graph)).spend
        self.point_id = point_id
        self.used: dict[str, set[Statement]] = {}
        self.asked: set[str] = set()
        """The predicates of which one value was wanted."""

    def take(self, subject: str | None, predicate: str) -> str | None:
        if subject is None or subject[0] == '"':
            return None
        self.spend(1)
        self.asked.add(predicate)
        used = self.used.setdefault(subject, set())
        value = next(iter(self.graph.objects(subject, predicate)), None)
        if value is not None:
            used.add((predicate, value))
        return value

    def take_all(self, subject: str, predicate: str) -> list[str]:
        values = self.graph.objects(subject, predicate)
        self.spend(len(values))
        self.used.setdefault(subject, set()).update((predicate, value) for value in values)
        return values


class Codec:
    """Writes text as a plain literal. Every subclass falls back on that for a text that it cannot parse."""

    extra_predicates: Mapping[str, str] = {}
    """Further predicates that it reads, each with its role."""

    def write(self, predicate: str, entry: Entry, context: Context, line: str | None) -> Encoded:
        text = entry.given
        if text is None:
            return Encoded()
        return self.write_text(predicate, text, context) or Encoded(((predicate, literal(text)),))

    def write_text(self, predicate: str, text: str, context: Context) -> Encoded | None:
        term = self.term(text)
        return Encoded(((predicate, term),)) if term else None

    def term(self, text: str) -> str | None:
        return None

    def read(self, predicate: str, term: str, reader: NodeReader) -> Iterator[Decoded]:
        text = self.text(term) if term[0] == '"' else self.node_text(term, reader)
        if text is not None:
            yield Decoded(text, role=self.extra_predicates.get(predicate, ""))

    def text(self, term: str) -> str | None:
        return text_of(term)

    def node_text(self, term: str, reader: NodeReader) -> str | None:
        return None

    def join(self, entry: Entry | None, piece: Entry, role: str) -> Entry | None:
        """Return the entry with a piece added, or None if the piece does not belong to it."""
        return None
