"""The way that a saved route takes, and how two ways differ."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from functools import lru_cache
from math import isclose
from operator import not_
from typing import NamedTuple

from pydantic import BaseModel, Field

_REMEASURED = 0.1
"""The share by which the length of a section may change when it is split or joined."""


class WayRestriction(BaseModel):
    dataset: str
    id: str
    speed_kmh: int
    extent: str = Field(description="Its line and ends in words.")

    @property
    def key(self) -> object:
        """What is news if it changes. The name of its line or point is not."""
        return self.dataset, self.id, self.speed_kmh, self.extent.partition(", ")[2]


class Way(BaseModel):
    length_km: float = Field(description="The sum of its sections' lengths.")
    points: list[str] = Field(description="The IDs of its operational points, in running order.")
    names: list[str] = Field(description="Their names.")
    km: list[float] = Field(default=[], description="Their distances from the start.")
    lines: list[str] = Field(default=[], description="The line of each leg. Empty for a part of a section.")
    speeds: list[float | None] = Field(
        default=[], description="The track's maximum speed on each leg, in km/h."
    )
    speed_restrictions: list[WayRestriction] | None = Field(
        default=None, description="The temporary ones on its first day. Null if they were not recorded."
    )
    former_points: list[str] = Field(
        default=[],
        exclude_if=not_,
        description="The IDs that points along it had before a join or a renaming.",
    )


class Divergence(NamedTuple):
    """Where two ways part and meet again, as the ranges of their legs."""

    old: range
    new: range


def divergences(old: Way, new: Way) -> list[Divergence]:
    """Return where the new way runs elsewhere. A point that is inserted, removed or renumbered is no such place."""
    if old.points == new.points and old.lines == new.lines:
        return []
    return [each for each in _unlike(old, new, old.lines, new.lines) if not _is_same_path(old, new, each)]


def _unlike(old: Way, new: Way, was: Sequence[object], now: Sequence[object]) -> Iterator[Divergence]:
    """Yield the legs of both ways from each point that they share to the next, except one leg with the same value."""
    before = 0, 0
    for a, b, size in _shared_runs(tuple(old.points), tuple(new.points)):
        if (a, b) != before:
            yield Divergence(range(before[0], a), range(before[1], b))
        before = a + size - 1, b + size - 1
        if was and now and was[a : before[0]] != now[b : before[1]]:
            steps = (step for step in range(size - 1) if was[a + step] != now[b + step])
            yield from (Divergence(range(a + n, a + n + 1), range(b + n, b + n + 1)) for n in steps)


@lru_cache(maxsize=16)
def _shared_runs(old: tuple[str, ...], new: tuple[str, ...]) -> list[tuple[int, int, int]]:
    """Return where each run of shared points starts in both, and its size. The ends count as shared."""
    if old == new:
        return [(0, 0, len(old))]
    blocks = SequenceMatcher(None, old, new, autojunk=False).get_matching_blocks()
    return [*blocks[:-1], (len(old) - 1, len(new) - 1, 1)]


def _is_same_path(old: Way, new: Way, legs: Divergence) -> bool:
    counts = len(legs.old), len(legs.new)
    names = [way.names[each.start + 1 : each.stop] for way, each in zip((old, new), legs, strict=True)]
    if _is_restructured(old, new, legs):
        return True
    if min(counts) != 1 and names[0] != names[1]:
        return False
    if not (old.km and new.km):  # A way that an earlier release stored has only its whole length.
        return counts == (1, 1) or isclose(old.length_km, new.length_km, abs_tol=0.05)
    lines = [
        set(way.lines[each.start : each.stop]) - {""} for way, each in zip((old, new), legs, strict=True)
    ]
    lengths = [way.km[each.stop] - way.km[each.start] for way, each in zip((old, new), legs, strict=True)]
    if lines[0] != lines[1] and all(lines):
        return counts == (1, 1) and isclose(*lengths, abs_tol=0.001)  # The line has a new name.
    return counts == (1, 1) or isclose(*lengths, rel_tol=_REMEASURED, abs_tol=0.05)


def _is_restructured(old: Way, new: Way, legs: Divergence) -> bool:
    """Return whether one way still runs where the other has its points, which were joined away or renamed."""
    inner = [set(way.points[each.start + 1 : each.stop]) for way, each in zip((old, new), legs, strict=True)]
    if not (
        old.km
        and new.km
        and any(a and a <= set(b.former_points) for a, b in zip(inner, (new, old), strict=True))
    ):
        return False
    lengths = [way.km[each.stop] - way.km[each.start] for way, each in zip((old, new), legs, strict=True)]
    return isclose(*lengths, abs_tol=0.05)


def new_restrictions(old: Way, new: Way) -> list[WayRestriction]:
    """Return the temporary speed restrictions that were imposed or amended."""
    if old.speed_restrictions is None:
        return []
    known = {each.key for each in old.speed_restrictions}
    return [each for each in new.speed_restrictions or () if each.key not in known]


def is_slowed(old: Way, new: Way) -> bool:
    """Return whether the new way has a new restriction, or somewhere less than half of the old line speed."""
    changes = speed_changes(old, new) if old.speeds != new.speeds else []
    return bool(new_restrictions(old, new)) or any(each.after < each.before / 2 for each in changes)


class SpeedChange(NamedTuple):
    legs: range
    """Of the new way."""
    before: float
    after: float


def speed_changes(old: Way, new: Way) -> list[SpeedChange]:
    """Return where the line speed has changed on the legs that both ways have, the sharpest fall first."""
    found: list[SpeedChange] = []
    for legs in _unlike(old, new, old.speeds, new.speeds) if old.speeds and new.speeds else ():
        if not _is_same_path(old, new, legs):
            continue
        was, now = (
            [*filter(None, way.speeds[each.start : each.stop])]
            for way, each in zip((old, new), legs, strict=True)
        )
        if not (was and now) or min(was) == min(now):
            continue
        change = SpeedChange(legs.new, min(was), min(now))
        if found and found[-1][1:] == change[1:] and found[-1].legs.stop == change.legs.start:
            change = change._replace(legs=range(found.pop().legs.start, change.legs.stop))
        found.append(change)
    return sorted(found, key=lambda change: change.after / change.before)
