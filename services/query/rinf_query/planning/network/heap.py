"""Keeps large, long-lived graphs out of the garbage collector's way."""

import gc


def freeze_heap() -> None:
    """Freeze what is alive, or every full collection would walk it and delay a request."""
    gc.unfreeze()  # So that older graphs are freed.
    gc.collect()
    gc.freeze()
