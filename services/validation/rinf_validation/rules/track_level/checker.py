"""Runs the rules about the track-level network. Without one, they cost a look at each part's tags."""

from collections.abc import Container
from datetime import date

from rinf_contracts.network import TOPOLOGY_KINDS, Kind
from rinf_contracts.values import Period
from rinf_topology.elements import LinearElement
from rinf_validation.rules.context import PartContext
from rinf_validation.rules.findings import Findings
from rinf_validation.rules.topology.links import Link
from rinf_validation.rules.topology.outline import NetworkOutline
from rinf_validation.rules.track_level.coverage import Coverage
from rinf_validation.rules.track_level.elements import check_element
from rinf_validation.rules.track_level.graph import TrackGraph
from rinf_validation.rules.track_level.outline import TrackOutline
from rinf_validation.rules.track_level.reachability import (
    UNREACHABLE_ELEMENT,
    UNREACHABLE_TRACK,
    check_reachability,
)
from rinf_validation.rules.track_level.references import PlacementChecker
from rinf_validation.rules.track_level.relations import check_relations
from rinf_validation.rules.track_level.sections import (
    NO_WAY,
    NOT_JOINED,
    OFF_POINT,
    WAY_LENGTH,
    WayChecker,
    check_track_lengths,
)
from rinf_validation.rules.track_level.targets import check_targets

WAY_RULES = tuple(
    rule.id for rule in (NO_WAY, NOT_JOINED, OFF_POINT, UNREACHABLE_ELEMENT, UNREACHABLE_TRACK, WAY_LENGTH)
)
"""The rules that look for ways beyond an element's own linear elements."""


class TrackLevelChecker:
    """Collects parts with `add`, then checks them against one another."""

    def __init__(self, findings: Findings, today: date) -> None:
        self._findings, self._today = findings, today
        self._outline = TrackOutline()
        self.placed_points: Container[str] = ()
        """After `check`: the operational points that lie on linear elements."""

    def add(self, context: PartContext) -> None:
        part = context.part
        if part.kind in TOPOLOGY_KINDS:
            linear = LinearElement.of(part) if part.kind is Kind.LINEAR_ELEMENT else None
            check_element(context, linear, self._findings)
            self._outline.add(context, linear)
        elif context.has_references:
            self._outline.add(context)

    def check(self, network: NetworkOutline, elsewhere: Container[Link], *, ways: bool) -> None:
        outline, findings = self._outline, self._findings
        check_targets(outline, elsewhere, findings, self._today)
        check_relations(outline, findings)
        if not (outline.placements or outline.relations):
            return
        placements = PlacementChecker(outline, findings, self._today)
        for placement in outline.placements:
            placements.check(placement)
        coverage = Coverage(network, outline, Period(self._today))
        self.placed_points = coverage.points
        check_track_lengths(coverage, findings)
        # Without any relation, the linear elements only give the tracks their courses.
        if ways and outline.relations:
            graph = TrackGraph(outline, Period(self._today))
            WayChecker(coverage, graph, findings).check()
            check_reachability(outline, coverage, graph, findings)
