"""Finds the paths and the tracks that a train can run on. Only section tracks are judged here."""

from itertools import count
from math import inf

import numpy as np

from rinf_compatibility import Outcome, verdict_of
from rinf_contracts.vehicles import Train
from rinf_query.planning.network.day_graph import Costs
from rinf_query.planning.network.paths import Path
from rinf_query.planning.routes.journeys import Journey

_HOPEFUL_ROUNDS = 3

Rank = tuple[float, float, float]
"""Incompatible tracks, then the severity of all outcomes, then the cost."""


class Runner:
    """A train on a journey. Tracks that are alike share a profile, which is judged once."""

    def __init__(self, journey: Journey, train: Train) -> None:
        self._journey, self._layout = journey, journey.layout
        self._profiles = journey.snapshot.graph.profiles
        self._train = train
        self._barred = np.zeros(len(self._profiles), bool)

    def search(self, costs: Costs) -> Path | None:
        """Most obstacles are of a few kinds, so first only the profiles on the paths found are judged."""
        profiles = self._layout.arcs["profile"]
        for round in count():
            path = self._journey.search(
                np.where(self._barred[profiles], inf, costs) if self._barred.any() else costs
            )
            if path is None or not self._bar(set(profiles[path].tolist())):
                break
            if round == _HOPEFUL_ROUNDS:
                self._bar(set(np.unique(profiles).tolist()))
        return path

    def on_best_tracks(self, path: Path) -> Path:
        """The same sections, on the tracks that suit the train best and that the points connect."""
        layout, costs = self._layout, self._journey.costs()
        tails, sections, profiles = (layout.arcs[name] for name in ("tail", "section", "profile"))
        best: list[tuple[Rank, Path]] = [((0, 0, 0), [])]
        for arc in path:
            tail, extended = tails.item(arc), []
            for track in layout.leaving(tail):
                if sections.item(track) != sections.item(arc) or costs.item(track) == inf:
                    continue
                free = tail not in layout.junctions
                if joined := [
                    way for way in best if free or not way[1] or (way[1][-1], track) in layout.moves
                ]:
                    (barred, severity, cost), before = min(joined)
                    outcome = self._outcome(profiles.item(track))
                    barred += outcome is Outcome.INCOMPATIBLE
                    extended.append(
                        ((barred, severity + outcome.severity, cost + costs.item(track)), [*before, track])
                    )
            best = extended
        return min(best)[1]

    def _bar(self, numbers: set[int]) -> bool:
        barred = [number for number in numbers if self._outcome(number) is Outcome.INCOMPATIBLE]
        self._barred[barred] = True
        return bool(barred)

    def _outcome(self, number: int) -> Outcome:
        profile = self._profiles[number]
        return Outcome.NOT_APPLICABLE if profile is None else verdict_of(self._train, profile)
