"""Checks one whole section, with a stop at each end."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from rinf_compatibility import CheckOutcome
from rinf_compatibility.countries import countries_of
from rinf_compatibility.evaluator import Findings
from rinf_compatibility.gaps import TOPOLOGY
from rinf_compatibility.routes.findings import best_track, blank_track, worst_of
from rinf_compatibility.routes.route_findings import find_on_route
from rinf_query.planning.areas.checks.elements import ElementChecker
from rinf_query.planning.areas.checks.section_router import SectionRouter
from rinf_query.planning.checks.stretches import stretches_of
from rinf_query.planning.network.elements import GraphSection
from rinf_query.planning.network.tracks.track_graph import TrackGraph
from rinf_query.planning.routes.journeys import Journey

_NO_WAY = "The track-level network leads no train over this section from end to end."


class Found(NamedTuple):
    point: str | None
    """The name of the point, or None on the line."""
    findings: Findings


class SectionChecker:
    def __init__(self, journey: Journey, checker: ElementChecker) -> None:
        self._journey, self._graph, self._checker = journey, journey.day_graph, checker
        self._routers: dict[bool, SectionRouter] = {}

    def has_topology(self, section: GraphSection) -> bool:
        """Return whether its tracks, or those of an end, lie on linear elements."""
        graph = self._graph
        return isinstance(graph, TrackGraph) and (
            section.serial in graph.placed_sections
            or any(
                graph.graph.node_id(section.dataset, id) in graph.sites for id in (section.start, section.end)
            )
        )

    def on_tracks(self, section: GraphSection, tracks: Iterable[int]) -> list[Found]:
        """Check a section without topology on the tracks with these indexes."""
        found = [Found(None, self._checker.on_track(section, section.tracks[number])) for number in tracks]
        return [*found, *self._in_ends(section)]

    def on_elements(self, section: GraphSection) -> list[Found]:
        """Check a section with topology. A temporary closure of all of it changes no verdict."""
        found = [*self._on_routes(section, with_restrictions=True)]
        if not found and self._journey.restrictions:
            found += self._on_routes(section, with_restrictions=False)
        return found or self._without_way(section)

    def _on_routes(self, section: GraphSection, *, with_restrictions: bool) -> Iterator[Found]:
        train = self._checker.evaluator.train
        if with_restrictions not in self._routers:
            journey = self._journey if with_restrictions else replace(self._journey, restrictions=None)
            self._routers[with_restrictions] = SectionRouter(journey, train)
        for trip in self._routers[with_restrictions].trips(section):
            found = find_on_route(train, list(stretches_of(trip)), self._checker.rulings)
            yield from (Found(None, findings) for findings in found.on_line)
            yield from map(Found, (point.name for point in found.points), found.in_points)

    def _without_way(self, section: GraphSection) -> list[Found]:
        valid = [track for track in section.tracks if track.valid.covers(self._checker.day)]
        own = best_track([self._checker.on_track(section, track) for track in valid])
        doubts = {
            row: finding.as_unknown(_NO_WAY, TOPOLOGY)
            for row, finding in (self._checker.evaluator.evaluate(blank_track()) | own).items()
            if finding.outcome is not CheckOutcome.NOT_APPLICABLE
        }
        return [Found(None, worst_of([own, doubts])), *self._in_ends(section)]

    def _in_ends(self, section: GraphSection) -> Iterator[Found]:
        for id, other in ((section.start, section.end), (section.end, section.start)):
            if point := self._graph.point(self._graph.graph.node_id(section.dataset, id), section.dataset):
                # A checker of its own, since the values that are shown must be this point's.
                checker = ElementChecker(self._checker.evaluator, self._checker.rulings, self._checker.day)
                country = countries_of(id)[0] or countries_of(other)[0]
                yield Found(point.name or point.id, checker.in_point(point, country, stops=True))
