"""Keeps large, long-lived graphs and bursts of work out of the garbage collector's way."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_USUAL_THRESHOLDS = gc.get_threshold()
_BURST_THRESHOLD = 100_000


def freeze_heap() -> None:
    """Freeze what is alive, or every full collection would walk it and delay a request."""
    gc.unfreeze()  # So that older graphs are freed.
    gc.collect()
    gc.freeze()


@contextmanager
def collecting_rarely() -> Iterator[None]:
    """For checks of many routes. Each holds thousands of objects for a moment, which would start collections."""
    gc.set_threshold(_BURST_THRESHOLD)
    try:
        yield
    finally:
        gc.set_threshold(*_USUAL_THRESHOLDS)
