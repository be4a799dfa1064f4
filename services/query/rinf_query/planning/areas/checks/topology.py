"""Checks the steps of the track-level network one at a time, whatever route leads over them.

Where that leaves open what a route check would read in a point, the worse case is taken.
"""

from collections.abc import Iterator

from rinf_compatibility import SectionStretch
from rinf_compatibility.countries import countries_of
from rinf_compatibility.evaluator import Findings
from rinf_compatibility.routes.route_findings import find_in_point, find_on_section
from rinf_compatibility.routes.stretches import Place
from rinf_query.planning.areas.checks.elements import ElementChecker, place_of
from rinf_query.planning.checks.platforms import stop_tracks
from rinf_query.planning.checks.stretches import stretches_on_run
from rinf_query.planning.network.elements import GraphPoint
from rinf_query.planning.network.tracks.steps import Run, Step, Turn
from rinf_query.planning.network.tracks.survey.sites import Site, Stop
from rinf_query.planning.network.tracks.track_graph import TrackGraph


class StepChecker:
    def __init__(self, graph: TrackGraph, checker: ElementChecker) -> None:
        self._graph, self._checker = graph, checker

    def on_step(self, step: Step) -> Iterator[Findings]:
        if isinstance(step, Run):
            yield from self._on_run(step)
        elif point := self._point(step.site):
            if isinstance(step, Turn):
                yield self._checker.on_way(point, _country(step.site), reversal_room_m=step.place.room_m)
            elif step.stop.tracks:
                used = [[track.placement.check_inputs for track in step.stop.tracks]]
                yield self._checker.on_way(point, _country(step.site), used=used)

    def at_stop(self, stop: Stop) -> Findings:
        """Check a place at which a route starts or ends."""
        if (point := self._point(stop.site)) is None:
            return {}
        day, own = self._checker.day, [track.placement.check_inputs for track in stop.tracks]
        way = {"used": [own], "stop_tracks": [*stop_tracks(stop, day)]} if own else {}
        running = [t.check_inputs for t in point.tracks if t.valid.covers(day) and not t.is_siding]
        return self._checker.on_way(
            point,
            _country(stop.site),
            changes_gauge=False,
            stop=point.part(day),
            tracks=() if own else running,
            possible=running if stop.is_loose and not own else (),
            **way,
        )

    def in_site(self, id: str, *, hands_over: bool) -> Iterator[Findings]:
        """Check what holds on every way through a point. `hands_over` says that some way is not described."""
        sites = self._graph.sites[id]
        placed = {each.track for site in sites for each in site.tracks}
        for point in self._graph.graph.descriptions(id):
            if self._graph.includes(point):
                valid = [track for track in point.tracks if track.valid.covers(self._checker.day)]
                running = [track.check_inputs for track in valid if not track.is_siding]
                unplaced = [t.check_inputs for t in valid if not t.is_siding and t not in placed]
                possible = [track.check_inputs for track in valid] if hands_over else unplaced
                is_placed = len(unplaced) < len(running)
                yield self._checker.on_way(
                    point,
                    _country(sites[0]),
                    tracks=() if is_placed else running,
                    bypassed=running,
                    possible=possible if any(track.placement for track in point.tracks) else (),
                )

    def _on_run(self, run: Run) -> Iterator[Findings]:
        evaluator, rulings = self._checker.evaluator, self._checker.rulings
        ends = run.heading or run.piece.touches or ("",)
        place = Place(run.line.section.dataset, run.line.section.identity) if run.line else None
        if place is None and (point := self._graph.point(ends[0], run.piece.name[0])):
            place = place_of(point)
        for stretch in stretches_on_run(run, place, ends, self._checker.day):
            if not isinstance(stretch, SectionStretch):
                country = countries_of(stretch.id)[0] or countries_of(*ends)[0]
                yield find_in_point(evaluator, stretch, country, rulings)
            elif run.line or stretch.used or stretch.undescribed or stretch.strays or stretch.rivals:
                yield find_on_section(evaluator, stretch, rulings)

    def _point(self, site: Site) -> GraphPoint | None:
        return self._graph.point(site.node, site.dataset)


def _country(site: Site) -> str | None:
    return countries_of(site.node)[0] or countries_of(*site.neighbours)[0]
