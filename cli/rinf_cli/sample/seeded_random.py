"""Seeded choices that come out the same on every Python version."""

from collections.abc import Iterable, Sequence
from random import Random
from typing import TypeVar

T = TypeVar("T")


class SeededRandom:
    """Seeded random draws, built on `random()` alone: the only method whose sequence Python promises to keep."""

    def __init__(self, *seed: int | str) -> None:
        self._draw = Random("/".join(map(str, seed))).random

    def happens(self, probability: float) -> bool:
        return self._draw() < probability

    def between(self, low: float, high: float) -> float:
        return low + (high - low) * self._draw()

    def integer(self, low: int, high: int) -> int:
        """Return an integer from `low` to `high`, both included."""
        return low + int((high - low + 1) * self._draw())

    def pick(self, options: Sequence[T]) -> T:
        return options[int(len(options) * self._draw())]

    def shuffled(self, items: Iterable[T]) -> list[T]:
        return sorted(items, key=lambda _: self._draw())
