"""Finds the paths and the tracks that a train can run on. A point's tracks are judged only on linear elements."""

from itertools import count
from math import inf
from operator import attrgetter

import numpy as np

from rinf_compatibility import CheckOutcome, verdict_of
from rinf_contracts.vehicles import Train
from rinf_query.planning.checks.parallel_tracks import ParallelTracks
from rinf_query.planning.checks.track_choice import suiting_costs
from rinf_query.planning.network.day_graph import Costs
from rinf_query.planning.network.paths import ArcPath
from rinf_query.planning.network.tracks.track_graph import TrackGraph
from rinf_query.planning.routes.journeys import Journey

_MAX_LAZY_ROUNDS = 3
_SEVERITY = attrgetter("severity")


class TrainRouter:
    """Routes one train on one journey. Tracks that are alike share a profile, which is evaluated once."""

    def __init__(self, journey: Journey, train: Train) -> None:
        self._journey, self._layout = journey, journey.day_graph
        self._profiles = journey.snapshot.graph.profiles
        self._train = train
        self._demands = self._layout.demands if isinstance(self._layout, TrackGraph) else []
        self._blocked = np.zeros(len(self._profiles) + len(self._demands), bool)

    def search(self, costs: Costs) -> ArcPath | None:
        """Find a compatible path. Most obstacles are of a few kinds, so profiles are first evaluated lazily."""
        profiles = self._layout.arcs["profile"]
        for round in count():
            path = self._journey.search(
                np.where(self._blocked[profiles], inf, costs) if self._blocked.any() else costs
            )
            if path is None or not self._block_incompatible(set(profiles[path].tolist())):
                break
            if round == _MAX_LAZY_ROUNDS:
                self._block_incompatible(set(np.unique(profiles).tolist()))
        return path

    def on_best_tracks(self, path: ArcPath, known: dict[tuple[int, ...], ParallelTracks]) -> ArcPath:
        """Return the same sections, on the tracks that suit the train best and that the points connect.

        `known` is a cache that the trains on one journey share.
        """
        day_graph, key = self._layout, tuple(path)
        if isinstance(day_graph, TrackGraph) and day_graph.touches_elements(path):
            costs = suiting_costs(self._journey, day_graph, path, self._train, self.outcome)
            return self._journey.search(costs, is_narrowed=True) or path
        if key not in known:
            known[key] = ParallelTracks(day_graph, self._journey.costs(), path)
        return known[key].best(self.outcome)

    def _block_incompatible(self, numbers: set[int]) -> bool:
        blocked = [number for number in numbers if self.outcome(number) is CheckOutcome.INCOMPATIBLE]
        self._blocked[blocked] = True
        return bool(blocked)

    def outcome(self, number: int) -> CheckOutcome:
        """Rank the arcs with this profile number."""
        if number >= len(self._profiles):
            groups, is_in_doubt = self._demands[number - len(self._profiles)]
            outcomes = [
                min((verdict_of(self._train, each) for each in group), key=_SEVERITY) for group in groups
            ]
            least = CheckOutcome.UNKNOWN if is_in_doubt else CheckOutcome.NOT_APPLICABLE
            return max([least, *outcomes], key=_SEVERITY)
        profile = self._profiles[number]
        return CheckOutcome.NOT_APPLICABLE if profile is None else verdict_of(self._train, profile)
