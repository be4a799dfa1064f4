"""Chooses a track on each section of a path that runs on no linear element."""

from collections.abc import Callable
from math import inf

from rinf_compatibility import CheckOutcome
from rinf_query.planning.network.day_graph import Costs, DayGraph
from rinf_query.planning.network.paths import ArcPath

Rank = tuple[float, float, float]
"""Incompatible tracks, then the severity of all outcomes, then the cost."""
_Handicaps = tuple[tuple[bool, int], ...]
"""For each track of a section: whether it is incompatible unlike the best, and how much worse it is."""


class ParallelTracks:
    """The open tracks of a path's sections. Trains that rank them alike share one choice."""

    def __init__(self, day_graph: DayGraph, costs: Costs, path: ArcPath) -> None:
        self._day_graph, self._costs = day_graph, costs
        tails, sections, profiles = (day_graph.arcs[name] for name in ("tail", "section", "profile"))
        self._tails: list[int] = tails[path].tolist()
        self._tracks = [
            [
                arc
                for arc in day_graph.leaving(tail)
                if sections.item(arc) == section and costs.item(arc) < inf
            ]
            for tail, section in zip(self._tails, sections[path].tolist(), strict=True)
        ]
        self._profiles = [tuple(map(profiles.item, tracks)) for tracks in self._tracks]
        self._unlike = [each for each in dict.fromkeys(self._profiles) if len(set(each)) > 1]
        self._chosen: dict[tuple[_Handicaps, ...], ArcPath] = {}

    def best(self, outcome: Callable[[int], CheckOutcome]) -> ArcPath:
        """Return the path on the tracks that suit best and that the points connect. `outcome` judges a profile."""
        key = tuple(_handicaps([*map(outcome, profiles)]) for profiles in self._unlike)
        if key not in self._chosen:
            self._chosen[key] = self._choose(dict(zip(self._unlike, key, strict=True)))
        return self._chosen[key]

    def _choose(self, handicaps: dict[tuple[int, ...], _Handicaps]) -> ArcPath:
        day_graph = self._day_graph
        best: list[tuple[Rank, ArcPath]] = [((0, 0, 0), [])]
        settled: ArcPath = []
        for tail, tracks, profiles in zip(self._tails, self._tracks, self._profiles, strict=True):
            extended = []
            if tail not in day_graph.junctions:  # Any track leads to any other, so only the best counts.
                rank, before = min(best)
                settled += before
                best = [(rank, [])]
            own = handicaps.get(profiles) or [(False, 0)] * len(tracks)
            for track, (is_blocked, worse) in zip(tracks, own, strict=True):
                if joined := [way for way in best if not way[1] or (way[1][-1], track) in day_graph.moves]:
                    (blocked, severity, cost), before = min(joined)
                    rank = (blocked + is_blocked, severity + worse, cost + self._costs.item(track))
                    extended.append((rank, [*before, track]))
            best = extended
        return settled + min(best)[1]


def _handicaps(outcomes: list[CheckOutcome]) -> _Handicaps:
    least = min(outcome.severity for outcome in outcomes)
    return tuple(
        (outcome is CheckOutcome.INCOMPATIBLE and outcome.severity > least, outcome.severity - least)
        for outcome in outcomes
    )
