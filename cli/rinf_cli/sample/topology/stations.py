"""Lays the tracks of an operational point along one axis.

One or two through tracks run from side to side. On each side, going outwards, come a ladder to the further tracks,
two crossovers, and the joints at which the tracks of the sections start.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import count, pairwise
from typing import NamedTuple

from msgspec.structs import asdict

from rinf_cli.sample.network import PointType, SamplePoint, SampleSection
from rinf_cli.sample.topology.tracks import Joint, Rail, TrackPlan, moved, offset_of
from rinf_contracts.json_format import model
from rinf_contracts.topology.references import AreaReference, Extent

_TRACK_SPACING, _STEP, _HALF_LENGTH = 5.0, 30.0, 230.0
_MAX_SHARE_OF_SECTION = 0.35
_WITHOUT_SWITCHES = (PointType.PASSENGER_STOP, PointType.BORDER_POINT)


class Exit(NamedTuple):
    """Where the track of a section leaves a point."""

    joint: Joint
    side: int
    heading: complex


Exits = dict[tuple[str, str, int], Exit]
"""By point, section and number of the track."""


def name_of(section: SampleSection) -> str:
    return f"{section.start.id}-{section.end.id}-{section.line.id}"


def tracks_of(section: SampleSection) -> range:
    return range(1, 2 if section.line.link else section.line.equipment.tracks + 1)


class Station:
    def __init__(self, point: SamplePoint, sections: Sequence[SampleSection], plan: TrackPlan) -> None:
        self._point, self._sections, self._plan = point, sections, plan
        self._numbers = count(1)
        self._rails: list[Rail] = []
        self._scale = 1.0
        first_line = [each for each in sections if each.line is sections[0].line]
        axis = sum(self._towards(each) * (1 if each.start is point else -1) for each in first_line)
        self._axis = complex(axis) / abs(axis)
        self.exits: Exits = {}

    def lay(self, written: model.OperationalPoint) -> None:
        """Lay the tracks and give the point, its tracks, platforms and sidings their references."""
        reach = _HALF_LENGTH + _STEP * (
            len(written.tracks) + len(written.sidings) + 2 * len(self._sections) + 5
        )
        self._scale = min(1.0, _MAX_SHARE_OF_SECTION * min(each.metres for each in self._lines()) / reach)
        # Tracks of different gauges share no switch, so each gauge has a yard of its own.
        foremost, *others = (line.equipment for line, _ in self._point.metres_on_lines)
        equipments = [foremost] * (len(written.tracks) - len(others)) + others
        for index, gauge in enumerate(dict.fromkeys(each.track_gauge for each in equipments)):
            tracks = [
                t for t, each in zip(written.tracks, equipments, strict=True) if each.track_gauge == gauge
            ]
            sections = [each for each in self._sections if each.line.equipment.track_gauge == gauge]
            self._lay_yard(tracks, [] if index else written.sidings, sections, across=-60.0 * index)
        centre = self._rails[0]
        share = 0.5
        if self._point.type is PointType.BORDER_POINT:
            share = 0 if self._side_of(self._sections[0]) > 0 else 1
        area = AreaReference(tuple(Extent(**asdict(rail.whole())) for rail in self._rails))
        written.references = [centre.at(centre.metres * share), area]

    def _lay_yard(
        self,
        tracks: Sequence[model.PointTrack],
        sidings: Sequence[model.Siding],
        sections: Sequence[SampleSection],
        across: float,
    ) -> None:
        through = min(len(tracks), max(len(tracks_of(each)) for each in sections))
        sides = {self._side_of(each) for each in sections}
        groups: list[list[model.PointTrack | model.Siding]] = [
            [*tracks[lane::through], *(sidings if lane == through - 1 else ())] for lane in range(through)
        ]
        ladder = _HALF_LENGTH + _STEP * (max(map(len, groups)) - 1)
        lanes = [across + _TRACK_SPACING * lane for lane in range(through)]
        for lane, group in enumerate(groups):
            outwards = 1 if lane == through - 1 else -1
            self._lay_group(group, sides, ladder, lanes[lane], outwards * _TRACK_SPACING)
        for side in sides:
            on_side = [each for each in sections if self._side_of(each) == side]
            self._lay_throat(tracks[:through], on_side, side, ladder, lanes)

    def _lay_group(
        self,
        group: Sequence[model.PointTrack | model.Siding],
        sides: set[int],
        ladder: float,
        lane: float,
        spacing: float,
    ) -> None:
        """Lay a through track and those that branch off it. A siding is joined on one side only."""
        dead_end = 0 if self._point.type is PointType.BORDER_POINT else _HALF_LENGTH - _STEP
        for rung, track in enumerate(group):
            joined = sides if isinstance(track, model.PointTrack) else {min(sides)}
            along, across = ladder - _STEP * rung, lane + spacing * rung
            ends = [(side * (along if side in joined else dead_end), across) for side in (-1, 1)]
            rail = self._rail(*ends)
            track.references = [rail.whole()]
            for side in sorted(joined) if rung else ():
                rung_start = (side * (along + _STEP), across - spacing)
                track.references.append(self._rail(rung_start, (side * along, across)).whole())
            if isinstance(track, model.PointTrack):
                self._equip(track, rail, joined)

    def _equip(self, track: model.PointTrack, rail: Rail, sides: set[int]) -> None:
        for platform in track.platforms:
            half = float(str(platform.parameters["IPL_Length"])) / 2
            platform.references = [rail.between(rail.metres / 2 - half, rail.metres / 2 + half)]
        for side in sorted(sides) if self._point.type not in _WITHOUT_SWITCHES else ():
            place = rail.at(rail.metres - 8, "normal") if side > 0 else rail.at(8, "reverse")
            name = f"{'L' if side > 0 else 'S'}{track.id}"
            track.signals.append(
                model.Signal(name, parameters={"SIG_Type": "exit-signal"}, references=[place])
            )

    def _lay_throat(
        self,
        tracks: Sequence[model.PointTrack],
        sections: Sequence[SampleSection],
        side: int,
        ladder: float,
        lanes: Sequence[float],
    ) -> None:
        def at(step: int, lane: int) -> tuple[float, float]:
            return side * (ladder + _STEP * step), lanes[lane]

        steps: dict[int, list[int]] = {lane: [0] for lane in range(len(lanes))}
        if len(lanes) == 2 and self._point.type not in _WITHOUT_SWITCHES:
            for lane, step in ((0, 1), (1, 3)):
                tracks[lane].references.append(self._rail(at(step, lane), at(step + 1, 1 - lane)).whole())
            steps = {0: [0, 1, 4], 1: [0, 2, 3]}
        for lane, leaving in self._by_lane(sections, side, len(lanes)).items():
            # A lone track carries straight on. Of several, the last two share a joint.
            first = steps[lane][-1] + (len(leaving) > 1 or len(steps[lane]) > 1)
            for index, (section, number) in enumerate(leaving):
                step = first + min(index, max(len(leaving) - 2, 0))
                steps[lane] += [step] if step > steps[lane][-1] else []
                exit = Exit(self._joint(*at(step, lane)), side, self._axis * side)
                self.exits[self._point.id, name_of(section), number] = exit
        for lane, track in enumerate(tracks):
            for near, far in pairwise(steps[lane]):
                track.references.append(self._rail(at(near, lane), at(far, lane)).whole())

    def _by_lane(
        self, sections: Sequence[SampleSection], side: int, lanes: int
    ) -> dict[int, list[tuple[SampleSection, int]]]:
        """Assign the sections' tracks so that track 1 lies on the right, seen from the section's start."""
        found = defaultdict(list)
        for section in sections:
            numbers = list(tracks_of(section))
            is_along_axis = (section.start is self._point) == (side > 0)
            for lane, number in enumerate(numbers if is_along_axis else numbers[::-1]):
                found[lane % lanes].append((section, number))
        return found

    def _lines(self) -> Sequence[SampleSection]:
        """Return the sections that limit the point's length. A link may wind back to its terminal."""
        return [each for each in self._sections if not each.line.link] or self._sections

    def _side_of(self, section: SampleSection) -> int:
        """Return the side nearest to the section. A line that passes through leaves on the side opposite its entry."""
        same_line = [each for each in self._sections if each.line is section.line]
        heading = sum(self._towards(each) * (1 if each is section else -1) for each in same_line)
        return 1 if (complex(heading) / self._axis).real > 0 else -1

    def _towards(self, section: SampleSection) -> complex:
        other = section.end if section.start is self._point else section.start
        offset = offset_of(other.position, self._point.position)
        return offset / abs(offset)

    def _joint(self, along: float, across: float) -> Joint:
        return Joint(
            self._point.id, moved(self._point.position, complex(along * self._scale, across) * self._axis)
        )

    def _rail(self, start: tuple[float, float], end: tuple[float, float]) -> Rail:
        side = 1 if end[0] > start[0] else -1
        id = f"{self._point.id}-e{next(self._numbers)}"
        self._rails.append(self._plan.lay(id, self._joint(*start), self._joint(*end), (side, -side)))
        return self._rails[-1]
