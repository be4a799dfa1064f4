"""Triples that are no parameter, kept as entries: further properties of ERA's ontology, and unplaced triples."""

from collections.abc import Container, Iterator
from hashlib import sha256

from pyoxigraph import RdfFormat, parse

from rinf_contracts.network import PROPERTY_TAG, Entry
from rinf_rdf.graph import RdfGraph
from rinf_rdf.iris import Context, minted_for, name_of
from rinf_rdf.notes import NOTE, RULES_NOTE
from rinf_rdf.ontology import is_defined
from rinf_rdf.terms import Statement, Triple, own

TRIPLE_TAG = "Triple"
TRIPLE_TAGS = (TRIPLE_TAG, PROPERTY_TAG)
_SUBJECT = "Subject"
_MAX_DEPTH = 4


def triple_of(entry: Entry, subject: str) -> Triple:
    """Return the triple that an entry holds. `subject` is that of the entry's part."""
    return entry.attribute(_SUBJECT) or subject, f"<{entry.id}>", entry.value or ""


def exportable_triple(entry: Entry, subject: str, context: Context) -> Triple | None:
    """Return the entry's triple for export, or None if it is invalid or about another dataset's nodes."""
    if entry.tag not in TRIPLE_TAGS:
        return None
    triple = triple_of(entry, subject)
    if minted_for(triple[0]) not in (None, name_of(context.dataset)) or triple[1] in (NOTE, RULES_NOTE):
        return None
    graph = RdfGraph()
    try:
        graph.add_all(quad.triple for quad in parse(" ".join(triple) + " .", RdfFormat.N_TRIPLES))
    except SyntaxError:
        return None
    is_plain = not any(term.startswith(("_:", "<<")) for term in triple)
    return triple if is_plain and list(graph) == [triple] else None


class UnplacedTriples:
    """Turns unplaced triples into entries, and tracks which subjects have been handled."""

    def __init__(self, graph: RdfGraph, referenced: Container[str] = ()) -> None:
        """`referenced` are the nodes of the parts' net references, which no further property may take for itself."""
        self._graph, self._referenced = graph, referenced
        self._names: dict[tuple[str, int], str] = {}
        self.handled: set[str] = set()

    def keep(
        self, subject: str | None, statement: Statement, *, is_property: bool, distance: int = 0
    ) -> Iterator[Entry]:
        """Yield entries for a triple and the unhandled nodes behind it. No subject means the part itself."""
        predicate, term = statement
        attributes = ((_SUBJECT, self._skolemise(subject)),) if subject else ()
        yield Entry(
            predicate[1:-1],
            value=self._skolemise(term),
            tag=PROPERTY_TAG if is_property else TRIPLE_TAG,
            attributes=attributes,
        )
        is_new = term not in self.handled and term not in self._referenced
        if term[0] != '"' and is_new and distance < _MAX_DEPTH:
            self.handled.add(term)
            for further in self._graph.about(term):
                yield from self.keep(term, further, is_property=is_defined(further), distance=distance + 1)

    def _skolemise(self, term: str, depth: int = _MAX_DEPTH) -> str:
        """Replace a blank node with an IRI from a hash of its triples, so that one file gives the same entries."""
        if not term.startswith("_:"):
            return term
        if (term, depth) not in self._names:
            said = self._graph.about(term) if depth else ()
            content = sorted(f"{predicate} {self._skolemise(value, depth - 1)}" for predicate, value in said)
            self._names[term, depth] = own(f"blank-{sha256(repr(content).encode()).hexdigest()[:24]}")
        return self._names[term, depth]
