"""Holds all data in every vocabulary, with each triple once.

A triple's graph follows from the vocabularies that have it. A query reads the graphs of its vocabulary.
"""

from array import array
from collections import Counter, defaultdict
from collections.abc import Sequence

import msgspec
from pyoxigraph import DefaultGraph, NamedNode, Quad, Store

from rinf_contracts.records import compress, decompress
from rinf_sparql.store.graphs import BulkLoader, Repeats, digest, parse_lines, recount, repeats_among
from rinf_sparql.triples.names import ONLY_IN, STRUCTURE_GRAPH, SUBJECTS_GRAPH

_State = tuple[bool, ...]
"""Whether a triple is in 3.0, in 3.1, and among those that the mixed vocabulary adds."""
_HOMES: dict[_State, NamedNode | DefaultGraph] = {
    (True, True, False): DefaultGraph(),
    (True, False, False): NamedNode(ONLY_IN["3.0"]),
    (False, True, False): NamedNode(ONLY_IN["3.1"]),
    (False, True, True): NamedNode(STRUCTURE_GRAPH),
    (False, False, True): NamedNode(ONLY_IN["mixed"]),
}
_NOWHERE = (False, False, False)
_SUBJECTS = NamedNode(SUBJECTS_GRAPH)


class ElementLines:
    """An element's lines of N-Triples in 3.0 and in 3.1, and those that the mixed vocabulary adds to the first."""

    def __init__(self, older: set[str], added: set[str], newer: set[str]) -> None:
        self.older, self.newer, self.added = older, newer, added - older
        self.subjects = set(map(_subject, older | newer | added))


class VocabularyGraphs:
    """The triples are reference-counted in each vocabulary, across all datasets."""

    def __init__(self, store: Store, repeats: Sequence[Repeats]) -> None:
        self.store, self._repeats = store, repeats

    def change(self, changes: Sequence[Counter[str]]) -> None:
        """Add to the lines' reference counts, in the order of `_State`, and move the triples to where they belong."""
        spellings: dict[int, list[str]] = defaultdict(list)
        for line in {line for counts in changes for line, count in counts.items() if count}:
            spellings[digest(line)].append(line)
        added = []
        for (key, same), triple in zip(
            spellings.items(), parse_lines(each[0] for each in spellings.values()), strict=True
        ):
            quads = {
                state: Quad(triple.subject, triple.predicate, triple.object, graph)
                for state, graph in _HOMES.items()
            }
            before = next((state for state, quad in quads.items() if quad in self.store), _NOWHERE)
            in_older, in_newer, is_added = (
                recount(repeats, key, held + sum(counts[line] for line in same))
                for repeats, held, counts in zip(self._repeats, before, changes, strict=True)
            )
            if in_older and is_added:  # No graph shows that it is added too, so the count has to.
                self._repeats[2][key] = self._repeats[2].get(key, 0) + 1
            after = (in_older, in_newer, is_added and not in_older)
            if after != before:
                if any(before):
                    self.store.remove(quads[before])
                if any(after):
                    added.append(quads[after])
        self.store.extend(added)


class VocabularyFill:
    """Loads a new dataset, whose subjects are not in the graph of subjects yet.

    A line that only one element gives, about a subject that the store does not know, is loaded in bulk. The others
    need look-ups.
    """

    def __init__(self, graphs: VocabularyGraphs) -> None:
        self._graphs = graphs
        self._waiting: list[tuple[bytes, array[int]]] = []

    def add(self, element: ElementLines) -> None:
        older, newer, added = element.older, element.newer, element.added
        homes = (older & newer, older - newer, newer - older - added, newer & added, added - newer)
        groups = [list(lines) for lines in homes]  # As in _HOMES.
        known = set(filter(self._is_described, element.subjects))
        keys = array("Q", (digest(line) for group in groups for line in group))
        self._waiting.append((compress(msgspec.json.encode((groups, known))), keys))

    def load(self) -> None:
        repeated = repeats_among(key for _, keys in self._waiting for key in keys)
        loaders = [BulkLoader(self._graphs.store, graph) for graph in _HOMES.values()]
        changes = [Counter[str]() for _ in _NOWHERE]
        for packed, keys in self._waiting:
            groups, known = msgspec.json.decode(decompress(packed), type=tuple[list[list[str]], set[str]])
            remaining = iter(keys)
            for group, loader, state in zip(groups, loaders, _HOMES, strict=True):
                for line, key in zip(group, remaining, strict=False):
                    if key in repeated or (known and _subject(line) in known):
                        for counts, has in zip(changes, state, strict=True):
                            counts[line] += has
                    else:
                        loader.add(line)
        for loader in loaders:
            loader.flush()
        self._graphs.change(changes)

    def _is_described(self, subject: str) -> bool:
        try:
            node = NamedNode(subject[1:-1])
        except ValueError:  # The store takes IRIs that this check refuses.
            return True
        return next(self._graphs.store.quads_for_pattern(node, _SUBJECTS, None, _SUBJECTS), None) is not None


def _subject(line: str) -> str:
    return line[: line.index(" ")]
