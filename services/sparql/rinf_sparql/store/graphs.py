"""Adds lines of N-Triples to a graph, and takes them away again."""

import re
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator
from decimal import Decimal
from hashlib import blake2b

from pyoxigraph import DefaultGraph, NamedNode, Quad, RdfFormat, Store, parse

Repeats = dict[int, int]
"""By the digest of a line that several elements give: how many do so beyond the first."""

_BATCH_LINES = 60_000
"""The size of a batch. Oxigraph's bulk loader takes about 1 kB of memory for each line."""
_MIN_BULK_LINES = 20_000
_BUCKETS = 256
_NUMBER = re.compile(r'"([-+.\deE]{1,40})"(\^\^<[^>]*#(?:double|float|decimal|integer)>)')


class BulkLoader:
    """Loads lines in batches, without looking at what the graph has."""

    def __init__(self, store: Store, graph: NamedNode | DefaultGraph) -> None:
        self._store, self._graph = store, graph
        self._batch: dict[str, None] = {}

    def add(self, line: str) -> None:
        self._batch[line] = None
        if len(self._batch) >= _BATCH_LINES:
            self.flush()

    def flush(self) -> None:
        load = self._store.bulk_load if len(self._batch) > _MIN_BULK_LINES else self._store.load
        load("\n".join(self._batch).encode(), RdfFormat.N_TRIPLES, to_graph=self._graph, lenient=True)
        self._batch.clear()


class CountedGraph:
    """A graph with reference-counted triples: each stays for as long as one element gives it."""

    def __init__(self, store: Store, name: str, repeats: Repeats) -> None:
        self._store, self._name, self._repeats = store, NamedNode(name), repeats

    def fill(self, lines: Iterable[str]) -> None:
        """Load a new dataset in bulk, which needs no look-ups."""
        loader = BulkLoader(self._store, self._name)

        def loaded() -> Iterator[int]:
            for line in lines:
                loader.add(line)
                yield digest(line)

        self._repeats.update(repeats_among(loaded()))
        loader.flush()

    def change(self, counts: Counter[str]) -> None:
        """Add `counts` to the lines' reference counts, and insert or remove triples accordingly."""
        lines = [line for line, count in counts.items() if count]
        for line, triple in zip(lines, parse_lines(lines), strict=True):
            quad = Quad(triple.subject, triple.predicate, triple.object, self._name)
            was_held = quad in self._store
            is_held = recount(self._repeats, digest(line), was_held + counts[line])
            if is_held != was_held:
                (self._store.add if is_held else self._store.remove)(quad)


def recount(repeats: Repeats, key: int, change: int) -> bool:
    """Add to a line's count, and return whether any element still gives it. `change` includes the stored triple."""
    count = repeats.pop(key, 0) + change
    if count > 1:
        repeats[key] = count - 1
    return count > 0


def repeats_among(digests: Iterable[int]) -> Repeats:
    # Eight bytes a line, where a set takes ninety. The buckets are counted one at a time.
    buckets = [array("Q") for _ in range(_BUCKETS)]
    for key in digests:
        buckets[key % _BUCKETS].append(key)
    return {key: count - 1 for bucket in buckets for key, count in Counter(bucket).items() if count > 1}


def parse_lines(lines: Iterable[str]) -> Iterator[Quad]:
    return parse("\n".join(lines), RdfFormat.N_TRIPLES, lenient=True)


def digest(line: str) -> int:
    if '"^^<' in line:
        line = _NUMBER.sub(_normalise_number, line)
    return int.from_bytes(blake2b(line.encode(), digest_size=8).digest())


def _normalise_number(number: re.Match[str]) -> str:
    """Normalise a number, since Oxigraph stores its value: "10" and "10.0" make one triple."""
    try:
        return f"{Decimal(number[1]).normalize()}{number[2]}"
    except ArithmeticError:
        return number[0]
