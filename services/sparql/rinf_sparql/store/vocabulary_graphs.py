"""Holds all data in both vocabularies, with each triple once.

A triple that both have is in the default graph, and any other in the graph of its vocabulary. A query reads the default
graph and one of those, and so sees exactly the triples of one export.
"""

from array import array
from collections import Counter, defaultdict

import msgspec
from pyoxigraph import DefaultGraph, NamedNode, Quad, Store

from rinf_contracts.records import compress, decompress
from rinf_sparql.store.graphs import BulkLoader, Repeats, digest, parse_lines, recount, repeats_among
from rinf_sparql.triples.names import ONLY_IN, SUBJECTS_GRAPH

_BOTH, _OLDER, _NEWER = DefaultGraph(), NamedNode(ONLY_IN["3.0"]), NamedNode(ONLY_IN["3.1"])
_HOMES: dict[tuple[bool, bool], NamedNode | DefaultGraph] = {
    (True, True): _BOTH,
    (True, False): _OLDER,
    (False, True): _NEWER,
}
_SUBJECTS = NamedNode(SUBJECTS_GRAPH)


class ElementLines:
    """An element's lines of N-Triples in each vocabulary."""

    def __init__(self, older: set[str], newer: set[str]) -> None:
        self.older, self.newer = older, newer
        self.subjects = set(map(_subject, older | newer))


class VocabularyGraphs:
    """The triples are reference-counted in each vocabulary, across all datasets."""

    def __init__(self, store: Store, repeats: tuple[Repeats, Repeats]) -> None:
        self.store, self._repeats = store, repeats

    def change(self, older: Counter[str], newer: Counter[str]) -> None:
        """Add to the lines' reference counts in each vocabulary, and move the triples to where they then belong."""
        lines = [line for line in older.keys() | newer.keys() if older[line] or newer[line]]
        spellings: dict[int, list[str]] = defaultdict(list)
        for line in lines:
            spellings[digest(line)].append(line)
        added = []
        for (key, same), triple in zip(
            spellings.items(), parse_lines(each[0] for each in spellings.values()), strict=True
        ):
            quads = {
                state: Quad(triple.subject, triple.predicate, triple.object, graph)
                for state, graph in _HOMES.items()
            }
            before = next((state for state, quad in quads.items() if quad in self.store), (False, False))
            in_older, in_newer = (
                recount(repeats, key, held + sum(counts[line] for line in same))
                for repeats, held, counts in zip(self._repeats, before, (older, newer), strict=True)
            )
            if (in_older, in_newer) != before:
                if any(before):
                    self.store.remove(quads[before])
                if in_older or in_newer:
                    added.append(quads[in_older, in_newer])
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
        older, newer = element.older, element.newer
        groups = [list(lines) for lines in (older & newer, older - newer, newer - older)]  # As in _HOMES.
        known = set(filter(self._is_described, element.subjects))
        keys = array("Q", (digest(line) for group in groups for line in group))
        self._waiting.append((compress(msgspec.json.encode((groups, known))), keys))

    def load(self) -> None:
        repeated = repeats_among(key for _, keys in self._waiting for key in keys)
        loaders = [BulkLoader(self._graphs.store, graph) for graph in _HOMES.values()]
        older, newer = Counter[str](), Counter[str]()
        for packed, keys in self._waiting:
            groups, known = msgspec.json.decode(decompress(packed), type=tuple[list[list[str]], set[str]])
            remaining = iter(keys)
            for group, loader, (in_older, in_newer) in zip(groups, loaders, _HOMES, strict=True):
                for line, key in zip(group, remaining, strict=False):
                    if key in repeated or (known and _subject(line) in known):
                        older[line] += in_older
                        newer[line] += in_newer
                    else:
                        loader.add(line)
        for loader in loaders:
            loader.flush()
        self._graphs.change(older, newer)

    def _is_described(self, subject: str) -> bool:
        try:
            node = NamedNode(subject[1:-1])
        except ValueError:  # The store takes IRIs that this check refuses.
            return True
        return next(self._graphs.store.quads_for_pattern(node, _SUBJECTS, None, _SUBJECTS), None) is not None


def _subject(line: str) -> str:
    return line[: line.index(" ")]
