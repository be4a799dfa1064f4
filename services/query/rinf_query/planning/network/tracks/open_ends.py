"""Finds where a train leaves a point's topology, or enters it: at an open end, if its way leads to one."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from rinf_query.planning.network.placements import Spot
from rinf_query.planning.network.tracks.steps import Run
from rinf_query.planning.network.tracks.survey.layout import Layout
from rinf_query.planning.network.tracks.survey.sites import Stop

_MAX_RUNS = 500


class WaysOut(NamedTuple):
    spots: list[Spot]
    """The open ends that a stop leads to, or is reached from."""
    arriving: list[int]
    """The runs to the stop that lead on to none."""
    leaving: list[int]
    """The runs from it that come from none."""


class OpenEnds:
    """An open end is an end of a linear element that no train can pass either way. Runs are given by number."""

    def __init__(self, layout: Layout, runs: Sequence[Run], edges: Iterable[tuple[int, int]]) -> None:
        self._layout, self._runs = layout, runs
        self._joined = {*layout.moves, *(end for ends in layout.moves.values() for end in ends)}
        self._next: Mapping[bool, dict[int, list[int]]] = {True: defaultdict(list), False: defaultdict(list)}
        for one, other in edges:
            self._next[True][one].append(other)
            self._next[False][other].append(one)

    def around(self, stop: Stop, arriving: Sequence[int], leaving: Sequence[int]) -> WaysOut:
        ways = WaysOut([], [], [])
        for onward, numbers, kept in ((True, arriving, ways.arriving), (False, leaving, ways.leaving)):
            for number in numbers:
                if found := self._beyond(stop, number, onward=onward):
                    ways.spots.extend(self._spot(each, onward=onward) for each in found)
                else:
                    kept.append(number)
        return ways._replace(spots=list(dict.fromkeys(ways.spots)))

    def _beyond(self, stop: Stop, first: int, *, onward: bool) -> list[int]:
        """Return the runs at the open ends that follow a run within the stop's point, or else that precede it."""
        found, seen, waiting = list[int](), {first}, [first]
        while waiting and len(seen) < _MAX_RUNS:
            for number in self._next[onward].get(waiting.pop(), ()):
                if number not in seen and _stays_in(stop, self._runs[number], onward=onward):
                    seen.add(number)
                    end = self._layout.end_at(self._spot(number, onward=onward))
                    (found if end and end not in self._joined else waiting).append(number)
        return found

    def _spot(self, number: int, *, onward: bool) -> Spot:
        """Return where a run ends, or else where it starts."""
        run = self._runs[number]
        return Spot(run.piece.element, run.piece.high if run.rising == onward else run.piece.low)


def _stays_in(stop: Stop, run: Run, *, onward: bool) -> bool:
    """Return whether the run is in the stop's point. The end of a siding is no way out from a running track."""
    node, piece = stop.site.node, run.piece
    if any(other != node for other in piece.touches):
        return False
    own = [each for each in piece.stations if each.node == node]
    if run.heading and not (run.heading[onward] == node and (own or piece.inside)):
        return False
    is_siding = bool(own) and all(each.track.is_siding for each in own)
    return not is_siding or any(each.track.is_siding for each in stop.tracks)
