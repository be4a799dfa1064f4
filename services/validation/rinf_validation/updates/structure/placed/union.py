"""Unites the descriptions of two sections that meet at a point. Any value without a place must be the same in both."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from msgspec.structs import replace

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.differences import DifferenceKind, compare, in_words
from rinf_contracts.differences.grouping import by_step
from rinf_contracts.network import Entry, Kind, Part, describe
from rinf_contracts.values import Period, joined, validity
from rinf_topology.network import TrackNetwork
from rinf_validation.rules.update import InvalidChangeError
from rinf_validation.updates.editing.periods import clip, coalesce, undated
from rinf_validation.updates.structure.placed import profiles
from rinf_validation.updates.structure.placed.courses import join_courses
from rinf_validation.updates.structure.placed.parts import (
    BACKWARD,
    COURSE,
    DIRECTION,
    FORWARD,
    by_name,
    reference_entries,
    rewritten,
    usual_order,
)
from rinf_validation.updates.structure.placed.references import join_references
from rinf_validation.updates.structure.placed.spots import INSTALLATIONS, join_spots

_SECTION_FIELDS = ("1.1.0.0.0.3", "1.1.0.0.0.4", "1.1.0.0.0.5")
"""The start, the end and the length."""
_RISK_AREAS = "1.1.0.0.1.1"
_SIDED = ("1.1.1.0.0.3", "1.1.1.1.7.9", "1.1.1.3.14.3")
"""What is stated relative to a direction: the side of the distance marks, a detector's and a signal's direction."""


@dataclass
class Uniter:
    network: TrackNetwork
    point: Sequence[Part]
    joint_km: Sequence[float]
    sign: int | None
    """Which way the kilometres run along the first section, if that is known."""
    is_opposed: bool
    """Whether the second section runs against the first."""
    obstacles: list[str] = field(default_factory=list)

    def section(self, first: Part, second: Part) -> Part:
        """Return the first section with the contents of both, for the days on which both are valid."""
        days = validity(first).within(validity(second))
        ones, others = by_name(first), by_name(second)
        common = {number: ones.get(number, []) for number in _SECTION_FIELDS}
        common[_RISK_AREAS] = list(dict.fromkeys(ones.get(_RISK_AREAS, []) + others.get(_RISK_AREAS, [])))
        tracks, other_tracks = by_step(first.parts), by_step(second.parts)
        parts = [
            part
            for step in tracks | other_tracks
            for part in self._tracks(
                describe(step.kind, [step.id]), tracks.get(step, []), other_tracks.get(step, []), days
            )
        ]
        return clip(replace(self._same("the sections", first, second, common), parts=parts), days)

    def _tracks(self, name: str, ones: list[Part], others: list[Part], days: Period) -> list[Part]:
        if _days_of(ones, days) != _days_of(others, days):
            when = " on some days" if ones and others else ""
            self.obstacles.append(f"only one of them has a {name}{when}")
            return []
        pairs = [(a, b) for a in ones for b in others if validity(a).within(validity(b)).overlaps(days)]
        return coalesce(clip(self._track(name, a, b), validity(b)) for a, b in pairs)

    def _track(self, name: str, first: Part, second: Part) -> Part:
        second = self._turned(name, second) if self.is_opposed else second
        ones, others = by_name(first), by_name(second)
        common: dict[str, list[Entry]] = {}
        for kind in INSTALLATIONS:
            common |= join_spots(kind, ones, others)
        order = usual_order(first, self.sign) if self.sign and not self.is_opposed else None
        for number in ones.keys() & others.keys():
            if (entries := self._varying(number, ones[number], others[number], order)) is not None:
                common[number] = entries
        return replace(self._same(name, first, second, common), parts=self._held(name, first, second))

    def _varying(
        self, number: str, ones: list[Entry], others: list[Entry], order: int | None
    ) -> list[Entry] | None:
        """Return the entries of a value that changes along both tracks, or None if they must be the same."""
        if number == COURSE and len(ones) == len(others) == 1:
            course = join_courses(ones[0].given, others[0].given)
            return [replace(ones[0], value=course, text=None)] if course else None
        if (
            number == profiles.GRADIENT
            and (a := profiles.gradient_steps(ones))
            and (b := profiles.gradient_steps(others))
        ):
            steps = profiles.join_steps(a, b, self.joint_km, order)
            as_one = len(ones) + len(others) < len(a) + len(b)
            return profiles.gradient_entries(steps, as_one=as_one) if steps else None
        if len(ones) == len(others) == 1 and profiles.with_steps(ones[0], []) == profiles.with_steps(
            others[0], []
        ):
            a, b = profiles.location_steps(ones[0]), profiles.location_steps(others[0])
            # Without a step at the joint, the last value of one half would run on into the other.
            if any(each.km in self.joint_km for each in (*a, *b)):
                steps = profiles.join_steps(a, b, self.joint_km, order)
                return None if steps is None else [profiles.with_steps(ones[0], steps)]
        return None

    def _same(self, name: str, first: Part, second: Part, common: dict[str, list[Entry]]) -> Part:
        """Give both parts the entries that they will share, and note what else differs."""
        try:
            common = common | reference_entries(join_references(self.network, first, second, self.point))
        except InvalidChangeError as error:
            self.obstacles.append(f"on {name}, {error}")
            common = common | reference_entries([])
        one, other = (replace(undated(rewritten(each, common)), parts=[]) for each in (first, second))
        self.obstacles += _differences(name, one, other)
        return rewritten(first, common)

    def _held(self, name: str, first: Part, second: Part) -> list[Part]:
        """Return the tunnels and signals of both. One that both have is kept once."""
        ones, others = by_step(first.parts), by_step(second.parts)
        for step, parts in others.items():
            if step not in ones or not step.id:
                ones[step] = [*ones.get(step, []), *(it for it in parts if it not in ones.get(step, []))]
            elif any(each.kind is not DifferenceKind.NOTATION for each in compare(ones[step], parts)):
                self.obstacles.append(
                    f"they describe the {describe(step.kind, [step.id])} of {name} differently"
                )
        return sorted(
            (part for parts in ones.values() for part in parts), key=lambda it: it.kind != Kind.SECTION_TUNNEL
        )

    def _turned(self, name: str, track: Part) -> Part:
        """Return a track as seen from the other end of its section."""
        for number in _SIDED:
            if any(entry.given for part in track.walk() for entry in by_name(part).get(number, ())):
                title = load_catalogue().find(number)[0].name
                self.obstacles.append(
                    f"they run opposite ways, and on {name} this depends on the direction: {title}"
                )
        opposites = {FORWARD: BACKWARD, BACKWARD: FORWARD}
        turned = [
            replace(entry, value=opposites[entry.given], text=None, label=None)
            if entry.given in opposites
            else entry
            for entry in by_name(track).get(DIRECTION, ())
        ]
        return rewritten(track, {DIRECTION: turned})


def _days_of(descriptions: Iterable[Part], days: Period) -> tuple[Period, ...]:
    return joined(own for part in descriptions if not (own := validity(part).within(days)).is_empty)


def _differences(name: str, one: Part, other: Part) -> Iterator[str]:
    for each in compare([one], [other]):
        if each.kind is not DifferenceKind.NOTATION:
            yield in_words(each, name, today=each.period.first, kind=one.kind).replace(" → ", " against ")
