"""Gives each track its kilometres: from the marks on it, or else counted on from its neighbours."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from rinf_contracts.network import Kind, Part
from rinf_contracts.values import read_number
from rinf_etcs.drafting.notes import Notes
from rinf_etcs.drafting.selection import identity
from rinf_etcs.drafting.site import Site
from rinf_etcs.drafting.survey import KilometreMark
from rinf_etcs.drafting.tracks.plan import Chain, Place, Plan

_TOLERANCE_KM = 0.0015
_STATION_KM = 3
"""How far from a point's own kilometre the open line may begin."""
_FROM_POINT = "A track's kilometres start at that of the point at its end."

_Sample = tuple[float, float]
"""Metres along a track, and the kilometre there."""


class Count(NamedTuple):
    """From `at_m` on, the kilometres run from `km`."""

    at_m: float
    km: float
    sign: int

    def km_at(self, at_m: float) -> float:
        return round(self.km + self.sign * (at_m - self.at_m) / 1000, 6) + 0.0

    def fits(self, sample: _Sample) -> bool:
        return abs(self.km_at(sample[0]) - sample[1]) <= _TOLERANCE_KM

    def from_start(self) -> "list[Count]":
        return [Count(0, self.km_at(0), self.sign)]


class KilometreCounter:
    """Each link is a place that a train leaves, and the one where it goes on."""

    def __init__(
        self,
        site: Site,
        plan: Plan,
        marks: dict[str, list[KilometreMark]],
        links: Iterable[tuple[Place, Place]],
    ) -> None:
        self._site, self._plan = site, plan
        self._points = {
            identity(each)[0]: each for each in site.holders if each.kind is Kind.OPERATIONAL_POINT
        }
        self._samples = {chain: self._samples_on(chain, marks) for chain in plan.chains}
        self._neighbours: dict[Chain, list[tuple[Place, Place]]] = defaultdict(list)
        for one, other in links:
            self._neighbours[one.chain].append((one, other))
            self._neighbours[other.chain].append((other, one))

    def counts(self, notes: Notes) -> dict[Chain, list[Count]]:
        rough = {chain: count for chain in self._plan.chains if (count := self._from_points(chain))}
        counts = {
            chain: own
            for chain, samples in self._samples.items()
            if (own := _from_samples(samples, chain.length_m, rough[chain].sign if chain in rough else 0))
        }
        pending = deque(counts)
        seeds = deque(
            sorted(self._plan.chains, key=lambda chain: (chain not in rough, not self._samples[chain]))
        )

        def assume(chain: Chain, count: Count, message: str) -> None:
            near = rough.get(chain)
            if near and (near.sign != count.sign or abs(near.km_at(0) - count.km_at(0)) > _STATION_KM):
                count, message = near, _FROM_POINT
            counts[chain] = count.from_start()
            notes.add("assumed", message, chain.id)
            pending.append(chain)

        while pending or seeds:
            if not pending and (chain := seeds.popleft()) not in counts:
                at_m, km = next(iter(self._samples[chain]), (0.0, 0.0))
                rising = "Nothing tells how a track's kilometres run: they rise from its start."
                assume(
                    chain, rough.get(chain) or Count(at_m, km, 1), _FROM_POINT if chain in rough else rising
                )
            for here, there in self._neighbours[pending.popleft()] if pending else ():
                if there.chain not in counts:
                    before = [count for count in counts[here.chain] if count.at_m <= here.at_m][-1]
                    first = next(iter(self._samples[there.chain]), (there.at_m, before.km_at(here.at_m)))
                    sign = before.sign * here.direction.sign * there.direction.sign
                    assume(
                        there.chain,
                        Count(*first, sign),
                        "A track's kilometres are counted on from its neighbour.",
                    )
        return counts

    def _from_points(self, chain: Chain) -> Count | None:
        """Return a rough count for a section's track, from the railway locations of the section's two points."""
        if not chain.use or chain.use.holder.kind is not Kind.SECTION:
            return None
        line, *ends = identity(chain.use.holder)
        for here, there in self._neighbours[chain]:
            met = identity(there.chain.use.holder) if there.chain.use else []
            if len(met) == 1 and met[0] in ends and here.at_m in (0, chain.length_m):
                near, far = (
                    _km_on(self._points.get(id), line) for id in ends[:: 1 if met[0] == ends[0] else -1]
                )
                if near is not None and far is not None and near != far:
                    return Count(here.at_m, near, 1 if (near < far) == (here.at_m == 0) else -1)
        return None

    def _samples_on(self, chain: Chain, marks: dict[str, list[KilometreMark]]) -> list[_Sample]:
        """Return the samples in order, in the system that has the most marks on the chain."""
        found: list[tuple[str, float, float]] = []
        for step in chain.steps:
            piece, start_m = self._site.graph.stretch(step), self._plan.leaving(step.reversed).at_m
            on_element = marks.get(piece.element, [])
            own = [mark for mark in on_element if piece.low <= mark.offset_m <= piece.high]
            if len({mark.offset_m for mark in own}) < 2:
                own = sorted(
                    [*own, *_between(on_element, piece.low, piece.high)], key=lambda mark: mark.offset_m
                )
            for mark in own if step.forward else own[::-1]:
                found.append((mark.system, round(start_m + abs(mark.offset_m - piece.start), 3), mark.km))
        systems = Counter(system for system, _, _ in found).most_common(1)
        return [(min(at_m, chain.length_m), km) for system, at_m, km in found if system == systems[0][0]]


def _km_on(point: Part | None, line: str) -> float | None:
    for entry in point.entries if point else ():
        if entry.tag == "OPRailwayLocation" and (entry.attribute("NationalIdentNum") or "").strip() == line:
            km = read_number(entry.attribute("Kilometer"))
            return km if km is not None and abs(km) < 9000 else None
    return None


def _between(marks: list[KilometreMark], *offsets: float) -> list[KilometreMark]:
    return [
        KilometreMark(at, one.system, one.km + (at - one.offset_m) / (1000 if other.km > one.km else -1000))
        for one, other in pairwise(marks)
        for at in offsets
        if one.offset_m < at < other.offset_m and one.system == other.system
    ]


def _from_samples(samples: list[_Sample], length_m: float, sign: int) -> list[Count]:
    """Return no count if neither the samples nor `sign` tell which way the kilometres run."""
    pairs = [(one, other) for one, other in pairwise(samples) if one[0] != other[0] and one[1] != other[1]]
    fitting = [(one, other) for one, other in pairs if any(Count(*one, way).fits(other) for way in (1, -1))]
    rise = sum((other[0] - one[0]) * (1 if other[1] > one[1] else -1) for one, other in fitting or pairs)
    if not samples or not (sign := (rise > 0) - (rise < 0) or sign):
        return []
    counts = Count(*samples[0], sign).from_start()
    for index, sample in enumerate(samples):
        is_stray = any(map(counts[-1].fits, samples[index + 1 : index + 3]))
        if not counts[-1].fits(sample) and not is_stray and sample[0] < length_m:
            counts = [count for count in counts if count.at_m < sample[0]] + [
                Count(sample[0], round(sample[1], 6), sign)
            ]
    return counts
