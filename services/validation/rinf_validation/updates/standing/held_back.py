"""Keeps some elements of a file, with their lines, until all of it has been read."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from operator import attrgetter

from rinf_contracts.differences.grouping import by_step, step_to
from rinf_contracts.network import ElementKey, Part
from rinf_contracts.values import validity
from rinf_validation.datasets.element_spool import ElementSpool
from rinf_validation.datasets.working_copy import load_parts
from rinf_validation.formats.source import LocatedElement
from rinf_validation.updates.three_way.dates import days_of

_ID = attrgetter("id", "tag")
_Lines = dict[int, list[int]]


class HeldBack:
    def __init__(self) -> None:
        self._elements = ElementSpool()
        self._lines: dict[ElementKey, list[list[int]]] = defaultdict(list)

    def add(self, key: ElementKey, located: LocatedElement) -> None:
        self._elements.add(key, located.element)
        self._lines[key] += [located.lines.get(id(part), []) for part in located.element.walk()]

    def stored(self, key: ElementKey) -> bytes | None:
        return self._elements.get(key)

    def parts(self, key: ElementKey) -> list[Part]:
        return load_parts(self.stored(key))

    def locate(self, key: ElementKey, filed: list[Part], merged: list[Part]) -> Iterator[LocatedElement]:
        """Yield the merged descriptions, in which what came from `filed`, a result of `parts`, has its line."""
        walked = (id(part) for element in filed for part in element.walk())
        lines = dict(zip(walked, self._lines[key], strict=True))
        _lend_lines(filed, merged, lines)
        spans = () if merged is filed else days_of(merged)
        return (LocatedElement(element, lines, spans) for element in merged)


def _lend_lines(filed: Sequence[Part], merged: Sequence[Part], lines: _Lines) -> None:
    """An entry that the file lacks gets the line of its part."""
    namesakes = by_step(filed)
    for part in merged:
        if id(part) not in lines and (sources := namesakes.get(step_to(part))):
            source = next((each for each in sources if validity(each).overlaps(validity(part))), sources[0])
            own = lines[id(source)]
            if list(map(_ID, source.entries)) == list(map(_ID, part.entries)):
                lines[id(part)] = own
            elif own:
                of_entries = dict(zip(source.entries, own[1:], strict=False))
                lines[id(part)] = [own[0], *(of_entries.get(entry, own[0]) for entry in part.entries)]
            _lend_lines(source.parts, part.parts, lines)
