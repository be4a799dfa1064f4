"""The track-level graph of a group of datasets on one day. Its nodes are steps, and an edge lets one follow another."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from rinf_chassis.admission import checkpoint
from rinf_query.planning.network.graph import ARC, ASSUMED_SPEED, NetworkGraph
from rinf_query.planning.network.placements import Spot
from rinf_query.planning.network.tracks.open_ends import OpenEnds
from rinf_query.planning.network.tracks.pieces import Piece, Pieces
from rinf_query.planning.network.tracks.steps import Call, Demands, Run, Step, Turn
from rinf_query.planning.network.tracks.survey.courses import LineTrack, extent_of
from rinf_query.planning.network.tracks.survey.layout import Layout
from rinf_query.planning.network.tracks.survey.placing import survey
from rinf_query.planning.network.tracks.survey.sites import Site, Stop
from rinf_query.planning.network.tracks.topology import DatasetTopology
from rinf_topology.elements import End

REVERSAL_KM = 2.0
"""What a reversal counts as, so that a train does not reverse to save a few metres."""
_RANK_KM = 2.0
_BYWAY_FACTOR = 3.0
"""For a siding, and for an element on which no track lies."""
_WRONG_TRACK_FACTOR = 1.05
"""For running against the normal direction beside a track that is meant for it, and is a little longer."""


class Region:
    def __init__(self, topologies: Sequence[DatasetTopology], day: date, graph: NetworkGraph) -> None:
        self.layout = Layout(topologies, day)
        self.lines, self.sites = survey(self.layout, graph.node_id)
        self._pieces = Pieces(self.layout, self.lines, self.sites)
        self.out_of_use = {piece.element for piece in self._pieces.closed}
        checkpoint()
        self.steps: list[Step] = []
        self._runs: list[Run] = []
        self._numbers: dict[tuple[Piece | None, bool], range] = {}
        for pieces in self._pieces.on.values():
            for piece in pieces:
                self._add_runs(piece)
        self.steps += self._runs
        self._edges = [(one, other) for one, run in enumerate(self._runs) for other in self._after(run)]
        checkpoint()
        self.calls: dict[Stop, tuple[int, int]] = {}
        """The steps of arriving at each stop, and of leaving it."""
        self.stopping: dict[str, list[int]] = defaultdict(list)
        """The runs that end at a stop of each point."""
        self.turning: dict[str, list[int]] = defaultdict(list)
        self.gates: dict[Stop, list[Stop]] = {}
        """For a stop that leads on to open ends: the places at which trains are handed over instead."""
        open_ends = OpenEnds(self.layout, self._runs, self._edges)
        for site in self.sites:
            self._add_site(site, open_ends)
        self.edges = np.array(self._edges, np.int32).reshape(-1, 2)
        self.passing: dict[str, list[int]] = defaultdict(list)
        self.on_section: dict[tuple[str, ...], list[int]] = defaultdict(list)
        for number, run in enumerate(self._runs):
            for node in run.piece.touches:
                self.passing[node].append(number)
            if run.line:
                self.on_section[run.line.section.dataset, *run.line.section.identity].append(number)
        self._measure(graph)
        del self._edges, self._numbers, self._pieces

    def _add_runs(self, piece: Piece) -> None:
        for rising in (True, False):
            runs = [
                Run(piece, rising, line, line.ends if towards_end == rising else line.ends[::-1])
                for line, towards_end in piece.lines
            ] or [Run(piece, rising, None, None)]
            runs = [] if piece in self._pieces.closed else runs
            self._numbers[piece, rising] = range(len(self._runs), len(self._runs) + len(runs))
            self._runs += runs

    def _after(self, run: Run) -> list[int]:
        piece = run.piece
        onward = self._leaving(Spot(piece.element, piece.high if run.rising else piece.low), run.rising)
        if run.line is None:
            return onward
        # Where a track goes on, the train stays on it, even if another lies on the same element.
        stays = {self._runs[each].piece for each in onward if self._runs[each].line is run.line}
        return [n for n in onward if self._runs[n].line is run.line or self._runs[n].piece not in stays]

    def _leaving(self, spot: Spot, rising: bool) -> list[int]:
        """Return the runs that start at a place in one direction, on its element or on those that follow."""
        if piece := self._pieces.around(spot)[rising]:
            return list(self._numbers[piece, rising])
        entries = self.layout.moves.get(End(spot.element, not rising), ())
        return [number for end in entries for number in self._at(end, entering=True)]

    def _arriving(self, spot: Spot) -> Iterator[int]:
        for piece, rising in zip(self._pieces.around(spot), (True, False), strict=True):
            if piece:
                yield from self._numbers[piece, rising]
                continue
            entry = End(spot.element, rising)
            for end in self.layout.network.meeting(entry):
                if entry in self.layout.moves.get(end, ()):
                    yield from self._at(end, entering=False)

    def _at(self, end: End, *, entering: bool) -> range:
        piece = self._pieces.on[end.element][0 if end.at_origin else -1]
        return self._numbers[piece, end.at_origin == entering]

    def _add_site(self, site: Site, open_ends: OpenEnds) -> None:
        gates: dict[Spot, Stop] = {}
        for stop in sorted(site.stops, key=lambda each: each.rank):
            arriving = list(self._arriving(stop.spot))
            leaving = [*self._leaving(stop.spot, True), *self._leaving(stop.spot, False)]
            self.stopping[site.node] += arriving
            self._add_calls(stop, arriving, leaving)
            ends = open_ends.around(stop, arriving, leaving)
            if ends.spots:
                # A train that meets no open end on its way is still handed over at the stop.
                self.gates[stop] = [self._add_calls(replace(stop), ends.arriving, ends.leaving)]
                for spot in ends.spots:
                    gates[spot] = gates.get(spot) or self._add_open_end(stop, spot)
                    self.gates[stop].append(gates[spot])
        for place in site.turning_places:
            for number in self._arriving(place.spot):
                run = self._runs[number]
                self.turning[site.node].append(len(self.steps))
                back = self._numbers[run.piece, not run.rising]
                self._add(Turn(site, place), [number], [n for n in back if self._runs[n].line is run.line])

    def _add_open_end(self, stop: Stop, spot: Spot) -> Stop:
        pieces = filter(None, self._pieces.around(spot))
        tracks = tuple(each for piece in pieces for each in piece.stations if each.node == stop.site.node)
        gate = Stop(stop.site, spot, stop.rank, tracks, is_open_end=True)
        return self._add_calls(gate, list(self._arriving(spot)), self._leaving(spot, spot.offset == 0))

    def _add_calls(self, stop: Stop, arriving: Sequence[int], leaving: Sequence[int]) -> Stop:
        self.calls[stop] = (
            self._add(Call(stop, True), arriving, []),
            self._add(Call(stop, False), [], leaving),
        )
        return stop

    def _add(self, step: Step, after: Sequence[int], before: Sequence[int]) -> int:
        number = len(self.steps)
        self.steps.append(step)
        self._edges += [*((each, number) for each in after), *((number, each) for each in before)]
        return number

    def _measure(self, graph: NetworkGraph) -> None:
        """Describe each step as an arc, with a factor and a surcharge for its cost."""
        numbers = {Demands(): 0}
        unmeasured = {line: self._scale(line) for line in self.lines} if self.layout.unmeasured else {}
        rows, factors, known = [], [], dict[tuple[Piece, LineTrack | None], tuple[int, float]]()
        for run in self._runs:
            line, piece = run.line, run.piece
            if (piece, line) not in known:
                known[piece, line] = (
                    numbers.setdefault(run.demands(), len(numbers)),
                    run.speed() or ASSUMED_SPEED,
                )
            profile, speed = known[piece, line]
            km, tail, head, serial, track, against, factor = run.metres / 1000, -1, -1, -1, -1, False, 1.0
            if line and run.heading:
                tail, head = graph.nodes[run.heading[0]], graph.nodes[run.heading[1]]
                serial, track, km = line.section.serial, line.number, km * unmeasured.get(line, 1)
                against = run.is_against
                if against and any(each.normally_forward is run.is_forward for each in line.section.tracks):
                    factor = _WRONG_TRACK_FACTOR
            elif all(each.track.is_siding for each in piece.stations):
                factor = _BYWAY_FACTOR
            rows.append((tail, head, serial, track, -1, profile, 0, 0, km, speed, run.is_forward, against))
            factors.append(factor)
        others = self.steps[len(rows) :]
        profiles = [
            numbers.setdefault(each.demands(), len(numbers)) if isinstance(each, Call) else 0
            for each in others
        ]
        blanks = [(-1, -1, -1, -1, -1, profile, 0, 0, 0, ASSUMED_SPEED, False, False) for profile in profiles]
        self.arcs = np.array([*rows, *blanks], ARC)
        self.factors = np.array([*factors, *[1.0] * len(others)])
        self.surcharges = np.array([*[0.0] * len(rows), *map(_surcharge, others)])
        self.is_turn = np.array([isinstance(step, Turn) for step in self.steps], bool)
        self.is_open_line = np.array([isinstance(s, Run) and not s.piece.touches for s in self.steps], bool)
        has_track = [bool(run.piece.stations) for run in self._runs] + [False] * len(others)
        self.is_siding = (self.factors == _BYWAY_FACTOR) & np.array(has_track, bool)
        self.demands = list(numbers)

    def _scale(self, line: LineTrack) -> float:
        """Stretch a track to its section's length if an element of it states none."""
        stretches = extent_of(line)
        if self.layout.unmeasured.isdisjoint(each.element for each in stretches):
            return 1
        return max((line.section.length_km or 0) * 1000 / line.metres, 1)


def _surcharge(step: Step) -> float:
    if isinstance(step, Call):
        return _RANK_KM * (step.stop.rank - min(stop.rank for stop in step.site.stops))
    return REVERSAL_KM
