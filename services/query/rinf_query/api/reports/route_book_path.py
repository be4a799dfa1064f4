"""What a route book shows of a route's way over linear elements: the tracks used, and what lies along them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from msgspec.structs import replace

from rinf_contracts.network import LAYOUTS, Part
from rinf_contracts.topology import fields
from rinf_query.planning.network.placements import Location, location_of
from rinf_query.planning.network.stored import Landmark
from rinf_query.planning.network.tracks.steps import Run
from rinf_query.planning.network.tracks.survey.courses import LineTrack, extent_of
from rinf_query.planning.network.tracks.survey.layout import Layout
from rinf_query.tables.validity import as_on
from rinf_topology.elements import name_of, text_of
from rinf_topology.network import Stretch


class OnPath(NamedTuple):
    """A landmark, with where the train meets and leaves it, in metres from the beginning of its leg or point."""

    part: Part
    from_m: float
    to_m: float

    @property
    def title(self) -> str:
        return f"{LAYOUTS[self.part.kind].noun.capitalize()} {name_of(self.part)}"

    def facts(self) -> list[str]:
        types = (entry.given or "" for entry in self.part.entries if entry.tag == fields.AREA_TYPES.tag)
        stated = ((label, text_of(self.part, field)) for label, field in _CENTRE_FIELDS)
        return [
            *(fields.SPECIAL_AREA_TYPES.get(each, each) for each in types),
            *(f"{label}: {value}" for label, value in stated if value),
        ]


_CENTRE_FIELDS = (("ID", fields.CENTRE_ID), ("telephone", fields.PHONE))


class LandmarkFinder:
    def __init__(self, day: date) -> None:
        self._day = day
        self._indices: dict[Layout, dict[str, list[tuple[Stretch, Landmark]]]] = {}
        self._just_passed: set[Landmark] = set()

    def along(self, runs: Sequence[Run]) -> list[OnPath]:
        """Return what lies on the runs, in running order. Call it for the parts of a route in their order."""
        found: dict[Landmark, list[float]] = defaultdict(list)
        before = 0.0
        for run in runs:
            piece = run.piece
            for stretch, landmark in self._index(piece.layout).get(piece.element, ()):
                if stretch.overlaps(Stretch(piece.element, piece.low, piece.high)):
                    shared = max(stretch.low, piece.low), min(stretch.high, piece.high)
                    entry = piece.low if run.rising else piece.high
                    found[landmark] += [before + abs(offset - entry) for offset in shared]
            before += run.metres
        # One that stands just between two parts is listed in the first.
        kept = {each: at for each, at in found.items() if max(at) > 0 or each not in self._just_passed}
        self._just_passed = set(found) if runs else self._just_passed
        passed = (OnPath(each.part(self._day), min(at), max(at)) for each, at in kept.items())
        return sorted(passed, key=lambda each: (each.from_m, each.title))

    def _index(self, layout: Layout) -> dict[str, list[tuple[Stretch, Landmark]]]:
        if layout not in self._indices:
            index = self._indices[layout] = defaultdict(list)
            for landmark in (each for topology in layout.topologies for each in topology.landmarks):
                if landmark.location and landmark.valid.covers(self._day):
                    for stretch in _covered(layout, landmark.dataset, landmark.location):
                        index[stretch.element].append((stretch, landmark))
        return self._indices[layout]


def section_tracks(runs: Sequence[Run], around: Sequence[Run], day: date) -> Iterator[Part]:
    """Yield the sections' tracks on the runs, without the tunnels and signals that are placed off `around`."""
    layouts = {line: run.piece.layout for run in runs for group in run.line_choices() for line in group}
    for line, layout in layouts.items():
        track = as_on(line.section.decode().parts[line.track.position], day)
        kept = [
            each for each in track.parts if _may_be_passed(each, layout, line.section.dataset, around, line)
        ]
        yield replace(track, parts=kept)


def _may_be_passed(part: Part, layout: Layout, dataset: str, runs: Sequence[Run], line: LineTrack) -> bool:
    """Return whether it lies on the runs, or nothing shows that it lies elsewhere on its track."""
    covered = _covered(layout, dataset, location) if (location := location_of(part)) else []
    passed = [Stretch(run.piece.element, run.piece.low, run.piece.high) for run in runs]
    return _meets(covered, passed) or not _meets(covered, extent_of(line))


def _meets(stretches: Sequence[Stretch], others: Sequence[Stretch]) -> bool:
    return any(one.overlaps(other) for one in stretches for other in others)


def _covered(layout: Layout, dataset: str, location: Location) -> list[Stretch]:
    spots = (Stretch(element, offset, offset) for element, offset in layout.spots(dataset, location))
    return [*layout.stretches(dataset, location), *spots]
