"""Divides one description of a section, so that each value with a place goes to its own half."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from msgspec.structs import replace

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.catalogue.structures import SignalLocation
from rinf_contracts.network import Entry, Kind, Part, describe
from rinf_contracts.topology.references import references_of
from rinf_contracts.values import read_number
from rinf_validation.rules.update import InvalidChangeError
from rinf_validation.updates.structure.placed import profiles
from rinf_validation.updates.structure.placed.courses import split_course
from rinf_validation.updates.structure.placed.cut import BOTH, Cut, Halves, position_of
from rinf_validation.updates.structure.placed.parts import (
    COURSE,
    by_name,
    reference_entries,
    rewritten,
    usual_order,
)
from rinf_validation.updates.structure.placed.references import ReferenceCutter
from rinf_validation.updates.structure.placed.spots import INSTALLATIONS, split_spots

_SIGNAL_LOCATION = "1.1.1.3.14.3"
_Pair = Sequence[Sequence[Entry]]


@dataclass
class Divider:
    cut: Cut
    references: ReferenceCutter
    unplaced: list[str] = field(default_factory=list)
    """In words: what both halves have, since its place is not known."""

    def halves(self, section: Part) -> list[Part]:
        """Raises `UpdateError`."""
        tracks = [self._track(track) for track in section.parts]
        own = self.references.split(section)
        return [
            replace(rewritten(section, reference_entries(own[half])), parts=[each[half] for each in tracks])
            for half in sorted(BOTH)
        ]

    def _track(self, track: Part) -> list[Part]:
        entries, name = by_name(track), describe(track.kind, track.identity())
        references = self.references.split(track)
        if references_of(track) and not all(references):
            raise InvalidChangeError(
                f"The linear elements of {name} do not reach that place, which lies within the point next to it. "
                "Give a place on the open line."
            )
        new = [reference_entries(each) for each in references]
        for kind in INSTALLATIONS:
            spots, unplaced = split_spots(kind, entries, self.cut)
            new = [{**own, **more} for own, more in zip(new, spots, strict=True)]
            self.unplaced += [f"{_title(kind.location)}, {name}: {each.given}" for each in unplaced]
        for number, some in entries.items():
            if (pair := self._varying(number, some, track)) is None:
                self.unplaced.append(f"{_title(number)}, {name}")
            for own, half in zip(new, pair or (), strict=False):
                own[number] = list(half)
        held = [(part, self._holders(part, name)) for part in track.parts]
        return [
            replace(rewritten(track, new[half]), parts=[part for part, halves in held if half in halves])
            for half in sorted(BOTH)
        ]

    def _varying(self, number: str, entries: list[Entry], track: Part) -> _Pair | None:
        """Return the entries of each half, nothing if the value has no place, and None if that is not known."""
        order = usual_order(track, self.cut.sign)
        if any(map(profiles.location_steps, entries)):
            pairs = [self._located(entry, order) for entry in entries]
            return (
                None if None in pairs else [[pair[half] for pair in pairs if pair] for half in sorted(BOTH)]
            )
        if number == COURSE and any(entry.given for entry in entries):
            ends = position_of(self.references.starts), position_of(self.references.ends)
            courses = split_course(entries[0].given, self.cut.distance_km / self.cut.length_km, *ends)
            is_cut = courses and len(entries) == 1
            return [[replace(entries[0], value=it, text=None)] for it in courses or ()] if is_cut else None
        if number != profiles.GRADIENT or not any(entry.given for entry in entries):
            return []
        steps = profiles.gradient_steps(entries)
        if steps and len(steps) == 1:
            return []
        if not steps or not (pair := profiles.split_steps(steps, self.cut, order)):
            return None
        # A profile's first value counts from the section's start, wherever it says that it begins.
        return [profiles.gradient_entries(it or steps[:1], as_one=len(entries) == 1) for it in pair]

    def _located(self, entry: Entry, order: int) -> list[Entry] | None:
        if not (steps := profiles.location_steps(entry)):
            return [entry, entry]
        pair = profiles.split_steps(steps, self.cut, order)
        return [profiles.with_steps(entry, each) for each in pair] if pair else None

    def _holders(self, part: Part, track: str) -> Halves:
        """Return the halves that a tunnel or a signal belongs to. A tunnel over the new point is whole in both."""
        halves = self.references.halves(part) or self.cut.halves(*_kilometres(part))
        if halves is None:
            self.unplaced.append(f"The {describe(part.kind, part.identity())}, {track}")
        return halves or BOTH


def _kilometres(part: Part) -> list[float | None]:
    if part.kind is Kind.SECTION_TUNNEL:
        portals = (part.field(tag) for tag in ("SOLTunnelStart", "SOLTunnelEnd"))
        return [read_number(each.attribute("Kilometer")) if each else None for each in portals]
    catalogue = load_catalogue()
    parameter = catalogue.find(_SIGNAL_LOCATION)[0]
    readings = (catalogue.read_entry(parameter, each) for each in by_name(part).get(_SIGNAL_LOCATION, ()))
    return [each.kilometre for each in readings if isinstance(each, SignalLocation)]


def _title(name: str) -> str:
    return next((each.name for each in load_catalogue().find(name)), name)
