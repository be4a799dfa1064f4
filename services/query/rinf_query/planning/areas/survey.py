"""Evaluates one train on a network, and remembers enough that the next version costs only its changes."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rinf_chassis.admission import Progress
from rinf_compatibility.evaluator import Evaluator, evaluator_for
from rinf_compatibility.routes.route_findings import track_gauges_of
from rinf_compatibility.routes.rulings import Ruling
from rinf_contracts.vehicles import Train
from rinf_query.planning.areas.checks.elements import ElementChecker
from rinf_query.planning.areas.checks.items import AreaItems, Items
from rinf_query.planning.areas.memo import Memo
from rinf_query.planning.areas.network import AreaNetwork
from rinf_query.planning.areas.reach import DepotSearch, Reach, Severities
from rinf_query.planning.areas.summaries import COMPATIBLE, INCOMPATIBLE, RESTRICTED, UNKNOWN, Summaries
from rinf_query.planning.areas.systems import Equipment, System, fitted_with, systems_in
from rinf_query.planning.checks.train_router import TrainRouter
from rinf_query.planning.network.day_graph import Numbers
from rinf_query.planning.network.tracks.track_graph import TrackGraph
from rinf_query.planning.routes.journeys import Journey

Mask = NDArray[np.bool_]


class Gain(NamedTuple):
    """What one more system would change."""

    system: System
    opened: Mask
    """The sections that would no longer be incompatible."""
    reach: Reach | None
    """All that would be reachable on nothing incompatible."""


class SurveyMemory:
    """What stays true from one version to the next, for one train with its rulings on one day."""

    def __init__(self) -> None:
        self.summaries = Summaries()
        self.memos: dict[Hashable, Memo] = defaultdict(Memo)
        self.equipment: dict[Equipment, int] = {}
        self.blocked: dict[System, dict[int, bool]] = defaultdict(dict)
        """Whether each equipment, by its number, still blocks the train when that has a system."""


@dataclass
class Survey:
    """One run. The journey's one stop, if it has any, is the depot."""

    journey: Journey
    train: Train
    rulings: Sequence[Ruling]
    memory: SurveyMemory
    progress: Progress

    def __post_init__(self) -> None:
        self.network = network = AreaNetwork(self.journey.day_graph)
        self._summaries = summaries = self.memory.summaries
        self._source = AreaItems(network, self.journey, summaries)
        self._items = dict(self._list_items())
        checker = ElementChecker(evaluator_for(self.train), self.rulings, network.day)
        self._numbers = {name: self._check(name, checker) for name in self._items}
        self._severities = {name: summaries.severities(own) for name, own in self._numbers.items()}
        tracks, stops = self._numbers["tracks"], self._numbers["stops"]
        self.chosen = self._choose_tracks(tracks)
        """For each section, the index of the track that a check takes in each direction."""
        on_line, in_ends = summaries.merge(*tracks[self.chosen]), summaries.merge(*stops[network.ends])
        self.summaries = summaries.merge(on_line, in_ends)
        """The number of each section's summary."""
        self.summaries[self._source.with_topology] = self._numbers["ways"]
        self.verdicts = summaries.severities(self.summaries)
        self._search = DepotSearch(network, self.journey, self._gauges()) if self.journey.stops else None

    def reach(self, *, with_unknown: bool) -> Reach | None:
        worst = UNKNOWN if with_unknown else RESTRICTED
        return self._reach(self._severities, worst, self.verdicts <= worst)

    def gains(self, reach: Reach | None) -> Iterator[Gain]:
        """Yield each system that the network has and the train lacks. `reach` is the train's own."""
        network, known = self.network, self.memory.equipment
        numbers = self.memory.memos["equipment"].look_up(
            network.track_keys,
            lambda n: known.setdefault(Equipment.of(*network.track(n)), len(known)),
            Progress(),
        )
        listed = list(known)
        excerpts = {excerpt for number in np.unique(numbers).tolist() for excerpt in listed[number].excerpts}
        for system in sorted(systems_in(excerpts)):
            if train := fitted_with(self.train, system):
                severities = self._with(system, Evaluator(train), listed, numbers)
                opened, own = np.zeros(len(network.km), bool), reach
                if any(severities[name] is not self._severities[name] for name in severities):
                    opened = self._not_incompatible(severities) & (self.verdicts == INCOMPATIBLE)
                    is_usable = opened | (self.verdicts < INCOMPATIBLE)
                    own = self._reach(severities, UNKNOWN, is_usable)
                yield Gain(system, opened, own)

    def _list_items(self) -> Iterator[tuple[str, Items]]:
        source = self._source
        yield from {
            "tracks": source.tracks(),
            "stops": source.ends(stops=True),
            "ways": source.ways(),
        }.items()
        if self.journey.stops:
            yield from {"passes": source.ends(stops=False), "moves": source.moves()}.items()
            if len(track_gauges_of(self.train)) > 1:
                yield "changeovers", source.changeovers()
            if isinstance(self.network.day_graph, TrackGraph):
                yield from {"steps": source.steps(stops=False), "calls": source.steps(stops=True)}.items()
                yield "sites", source.sites()

    def _check(
        self, name: str, checker: ElementChecker, system: System | None = None, wanted: Numbers | None = None
    ) -> Numbers:
        items = self._items[name]
        self.progress.unit = f"{items.unit} with {system.name}" if system else items.unit
        return self.memory.memos[name, system].look_up(
            items.keys, items.check_with(checker), self.progress, wanted
        )

    def _choose_tracks(self, tracks: Numbers) -> Numbers:
        """Rank the tracks as the router does, where they differ in their summaries."""
        network = self.network
        firsts = np.searchsorted(network.section_of_track, np.arange(len(network.sections)))
        chosen = np.array([firsts, firsts])
        differs = np.zeros(len(firsts), bool)
        differs[network.section_of_track[tracks != tracks[firsts][network.section_of_track]]] = True
        arcs = np.flatnonzero(differs[network.section_of_arc])
        costs = np.full(len(network.arcs), inf)
        costs[network.routed] = self.journey.costs()[: len(network.routed)]
        profiles, inverse = np.unique(network.arcs["profile"][arcs], return_inverse=True)
        router = TrainRouter(self.journey, self.train)
        ranks = np.array([router.outcome(number).severity for number in profiles.tolist()])[inverse]
        groups = network.section_of_arc[arcs] * 2 + network.arcs["forward"][arcs]
        order = np.lexsort((costs[arcs], ranks, costs[arcs] == inf, groups))
        own, best = np.unique(groups[order], return_index=True)
        chosen[own % 2, own // 2] = network.track_of_arc[arcs[order[best]]]
        return chosen

    def _gauges(self) -> Numbers | None:
        if len(own := sorted(track_gauges_of(self.train))) < 2:
            return None

        def bits(index: int) -> int:
            stated = self.network.track(index)[1].check_inputs.facts_on("ITP_NomGauge").values("ITP_NomGauge")
            return sum(1 << bit for bit, gauge in enumerate(own) if gauge in stated)

        return self.memory.memos["gauges"].look_up(self.network.track_keys, bits, Progress())

    def _with(
        self, system: System, fitted: Evaluator, listed: list[Equipment], equipment: Numbers
    ) -> Severities:
        """Return the severities with a system. Only whether an item is incompatible is true of them."""
        may_open, known = self._summaries.blocked_only_by(system.rows), self.memory.blocked[system]
        checker, result = ElementChecker(fitted, self.rulings, self.network.day), dict(self._severities)
        for name, numbers in self._numbers.items():
            wanted = np.flatnonzero(may_open[numbers])
            if name == "tracks":
                own, inverse = np.unique(equipment[wanted], return_inverse=True)
                known.update({n: listed[n].blocks(fitted) for n in own.tolist() if n not in known})
                opened = wanted[~np.array([known[number] for number in own.tolist()], bool)[inverse]]
            else:
                if name == "ways":
                    wanted = wanted[
                        self._any_track(result["tracks"] < INCOMPATIBLE)[self._source.with_topology[wanted]]
                    ]
                opened = wanted[
                    self._summaries.severities(self._check(name, checker, system, wanted)) < INCOMPATIBLE
                ]
            if len(opened):
                result[name] = result[name].copy()
                result[name][opened] = COMPATIBLE
        return result

    def _not_incompatible(self, severities: Severities) -> Mask:
        network, tracks = self.network, severities["tracks"]
        is_fine = (tracks[self.chosen] < INCOMPATIBLE).all(0) | self._any_track(
            tracks < self._severities["tracks"]
        )
        is_fine &= (severities["stops"][network.ends] < INCOMPATIBLE).all(0)
        is_fine[self._source.with_topology] = severities["ways"] < INCOMPATIBLE
        return np.asarray(is_fine)

    def _any_track(self, tracks: Mask) -> Mask:
        found = np.zeros(len(self.network.sections), bool)
        found[self.network.section_of_track[tracks]] = True
        return found

    def _reach(self, severities: Severities, worst: int, is_usable: Mask) -> Reach | None:
        """Leave out the sections whose own verdict is worse, although a train that does not stop gets onto them."""
        if self._search is None:
            return None
        found = self._search.search(severities, worst)
        return Reach(found.sections & is_usable, found.points)
