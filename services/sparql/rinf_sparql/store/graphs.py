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
"""For a line that several elements give, by its digest: how many do beyond the first."""

_LINES_AT_ONCE = 60_000
"""Oxigraph's bulk loader takes about 1 kB of memory for each."""
_BULK_LINES = 20_000
_BUCKETS = 256
_NEWER = NamedNode(NEWER_GRAPH)
"""The one graph that is no part of the default graph."""
_NUMBER = re.compile(r'"([-+.\deE]{1,40})"(\^\^<[^>]*#(?:double|float|decimal|integer)>)')


class CountedGraph:
    """A triple stays for as long as one element gives it."""

    def __init__(self, store: Store, name: str, repeats: Repeats) -> None:
        self._store, self._name, self._repeats = store, NamedNode(name), repeats
        self._graphs: list[NamedNode | DefaultGraph] = [self._name]
        self._graphs += [] if self._name == _NEWER else [DefaultGraph()]

    def fill(self, lines: Iterable[str]) -> None:
        """For a dataset that is new, which needs no look-ups."""
        # Eight bytes a line, where a set takes ninety. The buckets are counted one at a time.
        buckets, remaining = [array("Q") for _ in range(_BUCKETS)], iter(lines)
        while batch := list(islice(remaining, _LINES_AT_ONCE)):
            for key in map(_digest, batch):
                buckets[key % _BUCKETS].append(key)
            text = "\n".join(dict.fromkeys(batch)).encode()
            load = self._store.bulk_load if len(batch) > _BULK_LINES else self._store.load
            for graph in self._graphs:
                load(text, RdfFormat.N_TRIPLES, to_graph=graph, lenient=True)
        for bucket in buckets:
            for key, count in Counter(bucket).items():
                if count > 1:
                    self._repeats[key] = self._repeats.get(key, 0) + count - 1

    def change(self, counts: Counter[str]) -> None:
        """Each line is now given by so many more elements, or fewer."""
        lines = [line for line, count in counts.items() if count]
        triples = parse("\n".join(lines), RdfFormat.N_TRIPLES, lenient=True)
        for line, triple in zip(lines, triples, strict=True):
            quad, key = Quad(triple.subject, triple.predicate, triple.object, self._name), _digest(line)
            before = self._repeats.pop(key, 0) + (quad in self._store)
            after = before + counts[line]
            if after > 1:
                self._repeats[key] = after - 1
            if after > 0 and not before:
                self._store.extend(
                    Quad(quad.subject, quad.predicate, quad.object, each) for each in self._graphs
                )
            elif after <= 0:
                self._remove(quad, triple)

    def _remove(self, quad: Quad, in_default_graph: Quad) -> None:
        self._store.remove(quad)
        others = self._store.quads_for_pattern(quad.subject, quad.predicate, quad.object)
        if all(other.graph_name in (DefaultGraph(), _NEWER) for other in others):
            self._store.remove(in_default_graph)


def _digest(line: str) -> int:
    if '"^^<' in line:
        line = _NUMBER.sub(_by_value, line)
    return int.from_bytes(blake2b(line.encode(), digest_size=8).digest())


def _by_value(number: re.Match[str]) -> str:
    """Oxigraph stores a number's value, so "10" and "10.0" make one triple."""
    try:
        return f"{Decimal(number[1]).normalize()}{number[2]}"
    except ArithmeticError:
        return number[0]
