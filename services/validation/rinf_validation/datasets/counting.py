"""Counts a dataset's parts and parameters. A file counts as it stands; the periods that updates add do not count."""

from collections import Counter
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from datetime import date
from heapq import heappop, heappush

from rinf_contracts.network import LAYOUTS, ElementKey, Kind, Part, key_of, tally
from rinf_contracts.summaries import Counts
from rinf_contracts.values import validity
from rinf_validation.formats.source import LocatedElement

Merge = Callable[[Iterator[LocatedElement]], Iterator[LocatedElement]]
_Path = tuple[object, ...]


class PartCounter:
    """Counts each part once, with the parameters of its fullest description. Takes descriptions in any order."""

    def __init__(self) -> None:
        self.counts: Counter[str] = Counter()
        """Keyed by the field names of `Counts`."""
        self._parameters: dict[_Path, int] = {}

    def add(self, element: Part) -> None:
        if any(part.valid_from or part.valid_until for part in element.walk()):
            self._add(element, (element.kind, *element.identity()))
        else:  # No other description can follow, so nothing needs to be remembered.
            self.counts.update(tally([element]))

    def _add(self, part: Part, path: _Path) -> None:
        known = self._parameters.get(path)
        if known is None and (name := LAYOUTS[part.kind].counted_as):
            self.counts[name] += 1
        own = tally([Part(Kind.HEADER, entries=part.entries)])["parameters"]
        self._parameters[path] = max(own, known or 0)
        self.counts["parameters"] += self._parameters[path] - (known or 0)
        for inner, step in named_parts(part.parts):
            self._add(inner, (path, *step))


class FileCounter:
    """Counts every description in a file, and what a merge with standing updates adds or takes away."""

    def __init__(self, updated: Container[ElementKey]) -> None:
        self._updated = updated
        self._in_file: Counter[str] = Counter()
        self._before, self._after = PartCounter(), PartCounter()

    def count(self, elements: Iterator[LocatedElement], merge: Merge) -> Iterator[LocatedElement]:
        """Yield the elements to publish. `merge` may change only the updated ones."""
        for located in merge(self._count_file(elements)):
            if key_of(located.element) in self._updated:
                self._after.add(located.element)
            yield located

    def counts(self) -> Counts:
        return Counts(**(self._in_file + self._after.counts - self._before.counts))

    def _count_file(self, elements: Iterator[LocatedElement]) -> Iterator[LocatedElement]:
        for located in elements:
            self._in_file.update(tally([located.element]))
            if key_of(located.element) in self._updated:
                self._before.add(located.element)
            yield located


def count_parts(descriptions: Iterable[Part]) -> Counter[str]:
    counter = PartCounter()
    for element in descriptions:
        counter.add(element)
    return counter.counts


def named_parts(parts: Sequence[Part]) -> Iterator[tuple[Part, _Path]]:
    """Name each part. Two that share an ID are one part, unless they are valid on the same day."""
    namesakes: dict[_Path, list[tuple[date, int]]] = {}
    for part in sorted(parts, key=validity):
        name, days = (part.kind, *part.identity()), validity(part)
        ends = namesakes.setdefault(name, [])
        number = heappop(ends)[1] if ends and ends[0][0] < days.first else len(ends)
        heappush(ends, (days.last, number))
        yield part, (*name, number)
