"""Numeric tolerances for the words that the requirements leave vague."""

from typing import NamedTuple

from rinf_etcs.paths import round_mm

ABOUT_SHARE = 0.1
MIN_ABOUT_M = 20
"""'About' (cca) is within a tenth, but never closer than this."""
AT_M = 10
"""'At' a place, or 'level with' it."""
NEAR_M = 50
"""'Near' a place, 'roughly level with' it, or 'at the end' of a track."""
MIDDLE_SHARE = 0.25
"""'Somewhere in the middle' of a section leaves at least this share of it on either side."""
SEARCH_M = 3000
"""How far to follow every branch where a clause gives no distance."""


class Window(NamedTuple):
    low_m: float
    high_m: float

    def contains(self, distance_m: float) -> bool:
        return self.low_m <= round_mm(distance_m) <= self.high_m

    def __str__(self) -> str:
        return f"{metres(self.low_m)} to {metres(self.high_m)}"


def about(low_m: float, high_m: float | None = None) -> Window:
    high_m = high_m or low_m
    return Window(low_m - _slack(low_m), high_m + _slack(high_m))


def _slack(distance_m: float) -> float:
    return max(round_mm(distance_m * ABOUT_SHARE), MIN_ABOUT_M)


def metres(distance_m: float) -> str:
    return f"{round_mm(distance_m):.10g} m"
