"""Remembers a number for each element of a network, so that a new version costs only what it changed."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rinf_chassis.admission import Progress, checkpoint
from rinf_query.planning.network.day_graph import Numbers

VOLATILE = -1
"""The key of an item that depends on more than its key shows. It is never remembered."""
_BATCH = 200


class Keys(NamedTuple):
    numbers: Numbers
    """Equal for items that are the same in two versions."""
    holder: object = None
    """Holds the objects whose `id` is a key, so that no other object gets it."""


class Memo:
    """Sorted arrays, which are far smaller than a dictionary. It forgets whatever the last call did not ask for."""

    def __init__(self) -> None:
        self._keys = Keys(np.array([np.iinfo(np.int64).max]))
        self._values: Numbers = np.zeros(1, np.int32)

    def look_up(
        self, keys: Keys, compute: Callable[[int], int], progress: Progress, wanted: Numbers | None = None
    ) -> Numbers:
        """Return the value of each item, or of those with the `wanted` indexes."""
        wanted = np.arange(len(keys.numbers)) if wanted is None else wanted
        order = np.argsort(keys.numbers[wanted])
        own = keys.numbers[wanted[order]]
        places = np.searchsorted(self._keys.numbers, own)
        values = np.empty(len(own), np.int32)
        values[order] = self._values[places]
        lacking = np.sort(order[self._keys.numbers[places] != own])
        for start in range(0, len(lacking), _BATCH):
            checkpoint()
            progress.done, progress.total = start, len(lacking)
            batch = lacking[start : start + _BATCH]
            values[batch] = list(map(compute, wanted[batch].tolist()))
        progress.done = progress.total
        kept = own != VOLATILE
        self._keys = Keys(np.append(own[kept], self._keys.numbers[-1]), keys.holder)
        self._values = np.append(values[order][kept], np.int32(0))
        return values
