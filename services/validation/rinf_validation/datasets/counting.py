"""Counts a dataset's parts and parameters, each once however many periods of validity describe it."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from heapq import heappop, heappush

from rinf_contracts.network import LAYOUTS, Kind, Part, tally
from rinf_contracts.values import validity

_Path = tuple[object, ...]


class PartCounter:
    """Takes the descriptions of elements in any order. A part has the parameters of its fullest description."""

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
