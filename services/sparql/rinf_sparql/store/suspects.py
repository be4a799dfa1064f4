"""Carries the dataset that an error concerns from the writer's process to the service."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple


class Suspect(NamedTuple):
    dataset: str | None = None
    trace_id: str | None = None
    """That of the dataset's last event in the batch."""


@contextmanager
def suspecting(suspect: Suspect) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        vars(error)["suspect"] = suspect  # An exception is pickled with its attributes, and keeps its type.
        raise


def suspect_of(error: Exception) -> Suspect:
    suspect: Suspect = vars(error).get("suspect", Suspect())
    return suspect
