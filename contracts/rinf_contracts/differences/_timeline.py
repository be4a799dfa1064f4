"""The descriptions of one part, indexed by their periods."""

from bisect import bisect_left, bisect_right, insort

from rinf_contracts.network import Part
from rinf_contracts.values import Period, validity

_Place = tuple[Period, int]
"""A part's period, and its index in `parts`."""


class Timeline:
    """Parts whose periods do not overlap. Each look-up is a bisection, since dated updates can make thousands."""

    def __init__(self) -> None:
        self.parts: list[Part] = []
        """In the order in which they were added."""
        self._all: list[_Place] = []
        self._valid: list[_Place] = []
        """Without the empty periods, so that the last days are in order too."""

    def add(self, part: Part) -> None:
        place = validity(part), len(self.parts)
        self.parts.append(part)
        insort(self._all, place)
        if not place[0].is_empty:
            insort(self._valid, place)

    def __contains__(self, part: Part) -> bool:
        days = validity(part)
        start, stop = bisect_left(self._all, (days, 0)), bisect_left(self._all, (days, len(self.parts)))
        return any(self.parts[index] == part for _, index in self._all[start:stop])

    def overlapping(self, days: Period) -> list[Part]:
        if days.is_empty:
            return []
        start = bisect_left(self._valid, days.first, key=lambda place: place[0].last)
        stop = bisect_right(self._valid, days.last, key=lambda place: place[0].first)
        return [self.parts[index] for index in sorted(index for _, index in self._valid[start:stop])]

    def latest_before(self, days: Period) -> Part:
        """Return the last part whose period does not sort after `days`, or else the one that was added first."""
        count = bisect_left(self._all, (days, len(self.parts)))
        if not count:
            return self.parts[0]
        latest, _ = self._all[count - 1]
        return self.parts[self._all[bisect_left(self._all, (latest, 0))][1]]
