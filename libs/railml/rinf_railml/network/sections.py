"""The sections of line: from the ways between points, or from the lines of a file that has no such ways."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from rinf_contracts.network import Kind
from rinf_contracts.values import Period
from rinf_railml.network.division import Division
from rinf_railml.network.points import RINF_REGISTERS, Point
from rinf_railml.network.tracks import Track
from rinf_railml.network.ways import Way, find_ways
from rinf_railml.node import Node
from rinf_railml.topology.elements import stated_length
from rinf_railml.topology.references import merged
from rinf_topology.network import Stretch

_MAIN_DIRECTIONS = {"normal": True, "reverse": False}
_FULL_LENGTH_SHARE = 0.9
_MAX_STATION_M = 5000


@dataclass(slots=True)
class Section:
    start: Point
    end: Point
    line: Node | None
    line_id: str
    length_m: float | None
    tracks: list[Track]


def line_id(line: Node) -> str:
    inherited = line.base.designator() if line.base else None
    return line.designator(*RINF_REGISTERS) or line.designator() or inherited or line.visit().id


class SectionFinder:
    def __init__(self, division: Division, points: list[Point]) -> None:
        self._division, self._locator, self._document = division, division.locator, division.locator.document
        self._points = {point.node.id: point for point in points}
        self._parents = {node.base for node in self._document.every("line")}
        self._lines_at: dict[int, list[Node]] = defaultdict(list)
        for line in self._document.all("line"):
            for piece, _ in division.steps(span.stretch for span in self._locator.spans(line)):
                self._lines_at[piece].append(line)
        self.open_line: set[int] = set()
        """The pieces that are on a track of a section."""

    def sections(self) -> list[Section]:
        derived = [self._derive(*pair, ways) for pair, ways in find_ways(self._division).items()]
        return [*derived, *self._from_lines(derived)]

    def _derive(self, start: Point, end: Point, ways: list[Way]) -> Section:
        pieces = [piece for way in ways for piece, _ in way.steps[1:-1]]
        self.open_line.update(pieces)
        shares: Counter[Node] = Counter()
        for piece in pieces or [piece for piece, _ in ways[0].steps]:
            shares.update(
                {line: 1 + round(self._division.graph.length(piece)) for line in self._lines_at[piece]}
            )
        line = max(shares, key=lambda line: (shares[line], line not in self._parents), default=None)
        tracks = [self._track(way, has_parallel=len(ways) > 1) for way in ways]
        if line:
            id = line_id(line)
        else:
            id = start.measure[0] if start.measure else "unknown"
            reason = "A section that starts at it is on no <line>, so its line is named as each example says."
            self._document.assume(start.node, reason, f"The section to {end.id[:80]} is on line {id[:80]!r}.")
        return Section(start, end, line, id, self._length(start, end, line, tracks), tracks)

    def _track(self, way: Way, *, has_parallel: bool) -> Track:
        graph, track_at = self._division.graph, self._division.track_at
        inner = way.steps[1:-1]
        longest = max(inner or way.steps, key=lambda step: (step.piece in track_at, graph.length(step.piece)))
        element = self._locator.elements[graph.pieces[longest.piece].element]
        node, forward = track_at.get(longest.piece, (element.node, True))
        one_way = None if way.forward == way.backward else way.forward
        # On a single track, the main direction is only the commoner one.
        if has_parallel and one_way is None and node.peek("mainDirection") in _MAIN_DIRECTIONS:
            one_way = _MAIN_DIRECTIONS[node.get("mainDirection") or ""] == (forward == longest.forward)
        period = Period()
        for each in {track_at[piece][0] for piece, _ in inner if piece in track_at}:
            period = period.within(self._document.period(each.visit()))
        border = graph.stretch(way.steps[-1])
        stretches = merged(map(graph.stretch, inner)) or [border._replace(end=border.start)]
        return Track(Kind.SECTION_TRACK, node.visit(), stretches, period, is_main=True, one_way=one_way)

    def _length(self, start: Point, end: Point, line: Node | None, tracks: list[Track]) -> float | None:
        """Return the distance between the points' centres where their kilometres tell it, or else the open line."""
        if line and {*line.refs("beginsInOP", "endsInOP")} == {start.node.id, end.node.id}:
            stated = stated_length(line, "physical")
            if stated and not any(
                self._locator.elements[each.element].is_micro for each in tracks[0].stretches
            ):
                return stated
        lengths = [length for track in tracks if (length := self._measured(track.stretches)) is not None]
        open_line = min(lengths, default=None)
        if start.measure and end.measure and start.measure[0] == end.measure[0]:
            apart = abs(end.measure[1] - start.measure[1])
            if open_line is None or open_line <= apart <= open_line + _MAX_STATION_M:
                return apart
        return open_line

    def _measured(self, stretches: list[Stretch]) -> float | None:
        is_known = stretches and all(self._locator.elements[each.element].is_measured for each in stretches)
        return sum(each.high - each.low for each in stretches) if is_known else None

    def _from_lines(self, derived: list[Section]) -> Iterator[Section]:
        """Yield a section for each line between two points that the micro level says nothing about."""
        used = {section.line for section in derived}
        at_micro = {point for piece, point in self._division.owners.items() if self._division.is_micro(piece)}
        seen = {(section.line_id, frozenset((section.start, section.end))) for section in derived}
        for line in self._document.all("line"):
            if line in used or line in self._parents:
                continue
            start, end = (self._points.get(line.ref(tag) or "") for tag in ("beginsInOP", "endsInOP"))
            if not start or not end or start is end or {start, end} <= at_micro:
                self._document.omit(
                    line, "It gives no section: no way along it joins two operational points."
                )
            elif (key := (line_id(line), frozenset((start, end)))) in seen:
                self._document.skip(line, "Another line with its designator joins the same two points.")
            else:
                seen.add(key)
                tracks = self._tracks_of(line)
                length = stated_length(line, "physical") or self._length(start, end, line, tracks)
                yield Section(start, end, line, key[0], length, tracks)

    def _tracks_of(self, line: Node) -> list[Track]:
        """Return the tracks that each run the whole line, or else one track that stands for all."""
        steps = self._division.steps(span.stretch for span in self._locator.spans(line))
        steps = [step for step in steps if step.piece not in self._division.owners] or steps
        self.open_line.update(piece for piece, _ in steps)
        groups: dict[Node | None, list[Stretch]] = defaultdict(list)
        for step in steps:
            node, _ = self._division.track_at.get(step.piece, (None, None))
            groups[node and node.visit()].append(self._division.graph.stretch(step))
        whole = (stated_length(line, "physical") or float("inf")) * _FULL_LENGTH_SHARE
        if not groups or not all(
            node and (self._measured(own) or 0) >= whole for node, own in groups.items()
        ):
            self._document.assume(
                line, "Its section gets one track, with the values that hold for all of the line."
            )
            groups = {line: [each for own in groups.values() for each in own]}
        return [
            Track(
                Kind.SECTION_TRACK,
                node,
                merged(own),
                self._document.period(node),
                is_main=True,
                is_placed=False,
            )
            for node, own in groups.items()
            if node
        ]
