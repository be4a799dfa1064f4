"""Adds lines of N-Triples to a named graph and to the default graph, and takes them away again.

The default graph is stored, because Oxigraph's own union counts a triple once for each graph that has it.
"""

import re
from array import array
from collections import Counter
from collections.abc import Iterable
from decimal import Decimal
from hashlib import blake2b
from itertools import islice

from pyoxigraph import DefaultGraph, NamedNode, Quad, RdfFormat, Store, parse

from rinf_sparql.triples.names import NEWER_GRAPH

Repeats = dict[int, int]
"""By the digest of a line that several elements give: how many do so beyond the first."""

_BATCH_LINES = 60_000
"""The size of a batch. Oxigraph's bulk loader takes about 1 kB of memory for each line."""
_MIN_BULK_LINES = 20_000
_BUCKETS = 256
_NEWER = NamedNode(NEWER_GRAPH)
"""The one graph that is no part of the default graph."""
_NUMBER = re.compile(r'"([-+.\deE]{1,40})"(\^\^<[^>]*#(?:double|float|decimal|integer)>)')


class CountedGraph:
    """A graph with reference-counted triples: each stays for as long as one element gives it."""

    def __init__(self, store: Store, name: str, repeats: Repeats) -> None:
        self._store, self._name, self._repeats = store, NamedNode(name), repeats
        self._graphs: list[NamedNode | DefaultGraph] = [self._name]
        self._graphs += [] if self._name == _NEWER else [DefaultGraph()]

    def fill(self, lines: Iterable[str]) -> None:
        """Load a new dataset in bulk, which needs no look-ups."""
        # Eight bytes a line, where a set takes ninety. The buckets are counted one at a time.
        buckets, remaining = [array("Q") for _ in range(_BUCKETS)], iter(lines)
        while batch := list(islice(remaining, _BATCH_LINES)):
            for key in map(_digest, batch):
                buckets[key % _BUCKETS].append(key)
            text = "\n".join(dict.fromkeys(batch)).encode()
            load = self._store.bulk_load if len(batch) > _MIN_BULK_LINES else self._store.load
            for graph in self._graphs:
                load(text, RdfFormat.N_TRIPLES, to_graph=graph, lenient=True)
        for bucket in buckets:
            for key, count in Counter(bucket).items():
                if count > 1:
                    self._repeats[key] = self._repeats.get(key, 0) + count - 1

    def change(self, counts: Counter[str]) -> None:
        """Add `counts` to the lines' reference counts, and insert or remove triples accordingly."""
        lines = [line for line, count in counts.items() if count]
        triples = parse("\n".join(lines), RdfFormat.N_TRIPLES, lenient=True)
        for line, triple in zip(lines, triples, strict=True):
            terms = triple.subject, triple.predicate, triple.object
            quad, key = Quad(*terms, self._name), _digest(line)
            before = self._repeats.pop(key, 0) + (quad in self._store)
            after = before + counts[line]
            if after > 1:
                self._repeats[key] = after - 1
            if after > 0 and not before:
                self._store.extend(Quad(*terms, each) for each in self._graphs)
            elif after <= 0:
                self._remove(quad, triple)

    def _remove(self, quad: Quad, in_default_graph: Quad) -> None:
        self._store.remove(quad)
        others = self._store.quads_for_pattern(quad.subject, quad.predicate, quad.object)
        if all(other.graph_name in (DefaultGraph(), _NEWER) for other in others):
            self._store.remove(in_default_graph)


def _digest(line: str) -> int:
    if '"^^<' in line:
        line = _NUMBER.sub(_normalise_number, line)
    return int.from_bytes(blake2b(line.encode(), digest_size=8).digest())


def _normalise_number(number: re.Match[str]) -> str:
    """Normalise a number, since Oxigraph stores its value: "10" and "10.0" make one triple."""
    try:
        return f"{Decimal(number[1]).normalize()}{number[2]}"
    except ArithmeticError:
        return number[0]
