"""What keeps a row `unknown`, and who can close it."""

from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple, TypeVar

_Item = TypeVar("_Item")


class GapKind(StrEnum):
    """Who can close an open row."""

    VEHICLE = "vehicle"
    """The undertaking, by completing the description of its vehicle or train."""
    MANAGER = "manager"
    """The infrastructure manager, by publishing a value."""
    MANUAL = "manual"
    """A person, by reading documents and recording an assessment."""


class Gap(NamedTuple):
    kind: GapKind
    name: str = ""
    """The vehicle's field, the number of the manager's parameter, or what a person has to establish."""
    vehicle: int | None = None
    """The index of the vehicle that it is open for. None for the whole train."""


TOPOLOGY = (Gap(GapKind.MANAGER),)
"""The manager's track-level network leaves open where the train runs."""


def union(groups: Iterable[Iterable[_Item]]) -> tuple[_Item, ...]:
    """Return each item once, in the order of its first appearance."""
    return tuple(dict.fromkeys(item for group in groups for item in group))
