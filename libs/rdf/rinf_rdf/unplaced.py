"""Triples that have no place in the model, kept as entries."""

from collections.abc import Iterator
from hashlib import sha256

from pyoxigraph import RdfFormat, parse

from rinf_contracts.network import Entry
from rinf_rdf.graph import Graph
from rinf_rdf.iris import Context, minted_for, name_of
from rinf_rdf.notes import NOTE, RULES_NOTE
from rinf_rdf.terms import Statement, Triple, own

TRIPLE_TAG = "Triple"
_SUBJECT = "Subject"
_FARTHEST = 4


def triple_of(entry: Entry, subject: str) -> Triple:
    """`subject` is that of the part that has the entry."""
    return entry.attribute(_SUBJECT) or subject, f"<{entry.id}>", entry.value or ""


def written_back(entry: Entry, subject: str, context: Context) -> Triple | None:
    """None unless the entry holds one sound triple, and one that is not about another dataset's nodes."""
    if entry.tag != TRIPLE_TAG:
        return None
    triple = triple_of(entry, subject)
    if minted_for(triple[0]) not in (None, name_of(context.dataset)) or triple[1] in (NOTE, RULES_NOTE):
        return None
    graph = Graph()
    try:
        graph.add_all(quad.triple for quad in parse(" ".join(triple) + " .", RdfFormat.N_TRIPLES))
    except SyntaxError:
        return None
    is_plain = not any(term.startswith(("_:", "<<")) for term in triple)
    return triple if is_plain and list(graph) == [triple] else None


class Keeper:
    """Makes entries of unplaced triples, and knows which subjects have been dealt with."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._names: dict[tuple[str, int], str] = {}
        self.done: set[str] = set()

    def keep(self, subject: str | None, statement: Statement, distance: int = 0) -> Iterator[Entry]:
        """The triple, and what only it leads to. Without a subject, it is about the part itself."""
        predicate, term = statement
        attributes = ((_SUBJECT, self._named(subject)),) if subject else ()
        yield Entry(predicate[1:-1], value=self._named(term), tag=TRIPLE_TAG, attributes=attributes)
        if term[0] != '"' and term not in self.done and distance < _FARTHEST:
            self.done.add(term)
            for further in self._graph.about(term):
                yield from self.keep(term, further, distance + 1)

    def _named(self, term: str, depth: int = _FARTHEST) -> str:
        """A blank node is named after what is said of it, so that the same file gives the same entries."""
        if not term.startswith("_:"):
            return term
        if (term, depth) not in self._names:
            said = self._graph.about(term) if depth else ()
            content = sorted(f"{predicate} {self._named(value, depth - 1)}" for predicate, value in said)
            self._names[term, depth] = own(f"blank-{sha256(repr(content).encode()).hexdigest()[:24]}")
        return self._names[term, depth]
