"""The state of a rewrite: the graph's parts, and which triples have been converted."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import count

from rinf_contracts.network import LAYOUTS, TOPOLOGY_KINDS, Kind
from rinf_rdf.classes import CANONICAL, CLASSES, DERIVED, EXPORTED, IN_COUNTRY
from rinf_rdf.graph import RdfGraph
from rinf_rdf.iris import minted_for
from rinf_rdf.terms import TYPE, Statement, Triple, era
from rinf_rdf.values.codecs import ReadBudget

POINT, SECTION, TRACK, SIDING = map(era, ("OperationalPoint", "SectionOfLine", "Track", "Siding"))
TUNNEL, PLATFORM, SIGNAL = map(era, ("Tunnel", "PlatformEdge", "Signal"))
SUBSET = CLASSES[Kind.SUBSET].term

_BY_TYPE = {each: each for each in (POINT, SECTION, TRACK, SIDING, TUNNEL, PLATFORM, SIGNAL, SUBSET)} | {
    era("RunningTrack"): TRACK,
    era("CommonCharacteristicsSubset"): SUBSET,
}
_BY_PROPERTY = {
    era("opName"): POINT,
    era("opStart"): SECTION,
    era("trackId"): TRACK,
    era("sidingId"): SIDING,
    era("tunnelIdentification"): TUNNEL,
    era("platformId"): PLATFORM,
    era("signalId"): SIGNAL,
}
_OUTERMOST = {POINT: Kind.OPERATIONAL_POINT, SECTION: Kind.SECTION, SUBSET: Kind.SUBSET}
_OUTERMOST |= {CLASSES[kind].term: kind for kind in TOPOLOGY_KINDS}
_REDUNDANT = (TYPE, IN_COUNTRY, CANONICAL)


class Rewriter:
    """Tracks the triples that were used. They stay readable until `finish`, because many parts share one node."""

    def __init__(self, graph: RdfGraph) -> None:
        self.graph = graph
        self.classes: dict[str, str] = {}
        """The class of each part, as 3.0 names it."""
        for subject, predicate, term in graph.having(TYPE, *_BY_PROPERTY):
            found = _BY_TYPE.get(term) if predicate == TYPE else _BY_PROPERTY[predicate]
            if found and self.classes.get(subject, TRACK) == TRACK:  # A siding is a track too.
                self.classes[subject] = found
        self._used: dict[str, set[Statement]] = defaultdict(set)
        self._leading_to: dict[str, set[Triple]] = defaultdict(set)
        self._numbers = count()
        self.budget = ReadBudget(graph)
        self.blank_elements: Counter[Kind] = Counter()
        self.lasting_references: set[str] = set()
        """The net references that are stored as such, and so are not used up."""

    def instances(self, *classes: str) -> list[str]:
        return [subject for subject, found in self.classes.items() if found in classes]

    def parts(self) -> Iterator[tuple[str, Kind, str | None]]:
        """Yield each part that belongs to an element or is a subset, with its kind and parent, parents first."""
        for subject in self.instances(*_OUTERMOST):
            yield from self.subtree(subject)

    def subtree(self, subject: str) -> list[tuple[str, Kind, str | None]]:
        found: list[tuple[str, Kind, str | None]] = [(subject, _OUTERMOST[self.classes[subject]], None)]
        for parent, kind, _ in found:
            for inner in LAYOUTS[kind].holds:
                found += ((term, inner, parent) for term in self.graph.objects(parent, CLASSES[inner].link))
        return found

    def is_exported(self, subject: str) -> bool:
        """Return whether the register wrote the part. It then states all that it has, and nothing is to be added."""
        marks = (EXPORTED, (TYPE, CLASSES[Kind.SIGNAL].term))
        return bool(minted_for(subject)) or any(each in marks for each in self.graph.about(subject))

    def first(self, subject: str | None, *predicates: str) -> str | None:
        objects = (term for predicate in predicates for term in self.graph.objects(subject or "", predicate))
        return next(objects, None)

    def take(self, subject: str | None, *predicates: str) -> str | None:
        """Return the first value of any of the predicates, and mark its triple as used."""
        for predicate in predicates:
            if subject and (term := self.first(subject, predicate)):
                self.use(subject, predicate, term)
                return term
        return None

    def use(self, subject: str, predicate: str, term: str) -> None:
        self._used[subject].add((predicate, term))

    def use_link(self, subject: str, predicate: str, term: str) -> None:
        """Mark a link as used. It stays if its node holds unused triples, which would be lost without it."""
        self.use(subject, predicate, term)
        self._used.setdefault(term, set())
        self._leading_to[term].add((subject, predicate, term))

    @contextmanager
    def only_reading(self) -> Iterator[None]:
        """Forget what is marked as used meanwhile."""
        marks = self._used, self._leading_to
        self._used, self._leading_to = defaultdict(set), defaultdict(set)
        try:
            yield
        finally:
            self._used, self._leading_to = marks

    def unused(self, subject: str) -> list[Statement]:
        used = self._used.get(subject, ())
        return [statement for statement in self.graph.about(subject) if statement not in used]

    def inlined_nodes(self) -> set[str]:
        """Return the nodes whose values have been moved into parts."""
        return self._used.keys() - self.classes.keys()

    def new_node(self, statements: Iterable[tuple[str, str | None]]) -> str:
        node = f"_:rewritten/{next(self._numbers)}"  # No file can hold such a label.
        self.graph.add_all(f"{node} {predicate} {term}" for predicate, term in statements if term)
        return node

    def finish(self) -> None:
        """Remove the used triples. A node stays whole if it holds more, or if a remaining triple leads to it."""
        nodes = self.inlined_nodes()
        staying = [node for node in nodes if any(each[0] not in _REDUNDANT for each in self.unused(node))]
        staying = [node for node in staying if DERIVED not in self.graph.about(node)]
        for node in staying:
            for subject, predicate, term in self._leading_to.pop(node, ()):
                self._used[subject].discard((predicate, term))
                if subject in nodes:
                    staying.append(subject)
        others = set(self.graph.subjects()) - nodes
        staying += {term for subject in others for _, term in self.unused(subject) if term in nodes}
        for node in staying:
            if node in nodes:
                nodes.remove(node)
                staying += (term for _, term in self.graph.about(node))
        for subject, used in self._used.items():
            going = used if subject in self.classes else self.graph.about(subject) if subject in nodes else ()
            for statement in going:
                self.graph.discard(subject, statement)
