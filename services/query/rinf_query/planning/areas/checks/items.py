"""The kinds of item that an area check evaluates, each with its keys and its check."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from rinf_compatibility.evaluator import Findings
from rinf_query.planning.areas.checks.elements import ElementChecker
from rinf_query.planning.areas.checks.sections import SectionChecker
from rinf_query.planning.areas.checks.topology import StepChecker
from rinf_query.planning.areas.memo import VOLATILE, Keys
from rinf_query.planning.areas.network import AreaNetwork
from rinf_query.planning.areas.summaries import Summaries
from rinf_query.planning.checks.track_choice import barred_tracks
from rinf_query.planning.network.day_graph import Numbers
from rinf_query.planning.network.junctions import Junction, section_track
from rinf_query.planning.network.tracks.steps import Call
from rinf_query.planning.network.tracks.track_graph import TrackGraph
from rinf_query.planning.routes.journeys import Journey

Check = Callable[[int], int]
"""Returns the number of the summary of the item with an index."""


@dataclass(frozen=True)
class Items:
    unit: str
    """What the progress counts."""
    keys: Keys
    check_with: Callable[[ElementChecker], Check]


class AreaItems:
    """A verdict needs `tracks`, `stops` and `ways`. The rest is for the search from a depot."""

    def __init__(self, network: AreaNetwork, journey: Journey, summaries: Summaries) -> None:
        self._network, self._journey, self._summaries = network, journey, summaries
        self._graph = network.day_graph if isinstance(network.day_graph, TrackGraph) else None

    def tracks(self) -> Items:
        track, number = self._network.track, self._summaries.number
        return Items("tracks", self._network.track_keys, lambda by: lambda n: number(by.on_track(*track(n))))

    def ends(self, *, stops: bool) -> Items:
        end, number = self._network.end, self._summaries.number_of_shared
        return Items(
            "points", self._network.end_keys, lambda by: lambda n: number(by.in_point(*end(n), stops=stops))
        )

    def changeovers(self) -> Items:
        def check(by: ElementChecker, index: int) -> int:
            point, country = self._network.end(index)
            return self._summaries.number(by.on_way(point, country, changes_gauge=True) if point else {})

        return Items("points", self._network.end_keys, lambda by: lambda n: check(by, n))

    @cached_property
    def with_topology(self) -> Numbers:
        """The indexes of the sections whose tracks, or whose ends' tracks, lie on linear elements."""
        network, graph = self._network, self._graph
        if graph is None:
            return np.empty(0, np.intp)
        is_site = np.isin(network.node_of_end, [graph.nodes[id] for id in graph.sites])
        return np.flatnonzero(
            np.isin(network.serials, [*graph.placed_sections]) | is_site[network.ends].any(0)
        )

    def ways(self) -> Items:
        """The sections of `with_topology`. One that lies wholly in one region is the same while that region is."""
        graph, restrictions = self._network.day_graph, self._journey.restrictions
        sections = [self._network.sections[index] for index in self.with_topology.tolist()]
        regions = self._graph.regions if self._graph else ()
        lines = {line.section.serial: id(line) for region in regions for line in region.lines}
        if restrictions and (effects := restrictions.effects(graph)):
            for serial in graph.arcs["section"][[*effects.arcs, *effects.closed]].tolist():
                lines.pop(serial, None)
            near = {point.id.strip() for point in restrictions.in_points.causes}
            for each in sections if near else ():
                if near.intersection((each.start.strip(), each.end.strip())):
                    lines.pop(each.serial, None)
        keys = [
            lines.get(each.serial, VOLATILE)
            if self._is_only_in(each.dataset, each.start) and self._is_only_in(each.dataset, each.end)
            else VOLATILE
            for each in sections
        ]

        def check_with(by: ElementChecker) -> Check:
            checker = SectionChecker(self._journey, by)
            return lambda n: self._summaries.number(*(f.findings for f in checker.on_elements(sections[n])))

        return Items("sections", Keys(np.array(keys, np.int64), regions), check_with)

    def moves(self) -> Items:
        """The moves that the connections of points allow."""
        network, graph = self._network, self._network.day_graph
        moves = list(graph.moves.items())

        def check(by: ElementChecker, index: int, known: dict[object, int]) -> int:
            (arc, onward), through = moves[index]
            end = network.head_end.item(network.routed.item(arc))
            point, country = network.end(end)
            if (
                through
                and point
                and (barred := barred_tracks(point, by.day, by.evaluator.train)) & {*through}
            ):
                ends = (section_track(*graph.track_of(each)) for each in (arc, onward))
                through = Junction([point], by.day, barred).between(*ends) or through
            if (end, through) not in known:
                valid = [track for track in point.tracks if track.valid.covers(by.day)] if point else []
                used = [[track.check_inputs] for track in valid if track.id in through]
                findings: Findings = by.in_point(point, country, stops=False)
                known[end, through] = self._summaries.number(
                    by.on_way(point, country, used=used) if point and used else findings
                )
            return known[end, through]

        def check_with(by: ElementChecker) -> Check:
            known: dict[object, int] = {}
            return lambda n: check(by, n, known)

        return Items("connections", Keys(np.full(len(moves), VOLATILE)), check_with)

    def steps(self, *, stops: bool) -> Items:
        """The steps on linear elements: as the train takes them, or as the start or the end of its route."""
        graph, number = self._graph, self._summaries.number
        assert graph is not None

        def check_with(by: ElementChecker) -> Check:
            checker, steps = StepChecker(graph, by), graph.steps
            if stops:
                at_stop = cache(lambda stop: number(checker.at_stop(stop)) if stop in stop.site.stops else 0)
                return lambda n: at_stop(call.stop) if isinstance(call := steps[n], Call) else 0
            return lambda n: number(*checker.on_step(steps[n]))

        keys = np.fromiter(map(id, graph.steps), np.int64, len(graph.steps))
        return Items("steps", Keys(keys, graph.regions), check_with)

    def sites(self) -> Items:
        """The points that lie on linear elements."""
        graph, network = self._graph, self._network
        assert graph is not None
        by_section = set(network.arcs["head"][network.routed].tolist())
        ids = list(graph.sites)
        handing = [
            graph.nodes[node] in by_section or len(sites) > 1 or sites[0].lacks_relations
            for node, sites in graph.sites.items()
        ]
        keys = [
            id(sites[0]) if not hands_over and self._is_only_in(sites[0].dataset, node) else VOLATILE
            for (node, sites), hands_over in zip(graph.sites.items(), handing, strict=True)
        ]

        def check_with(by: ElementChecker) -> Check:
            checker = StepChecker(graph, by)
            return lambda n: self._summaries.number(*checker.in_site(ids[n], hands_over=handing[n]))

        return Items("points", Keys(np.array(keys, np.int64), graph.regions), check_with)

    def _is_only_in(self, dataset: str, id: str) -> bool:
        return {point.dataset for point in self._network.graph.points.get(id.strip(), ())} == {dataset}
