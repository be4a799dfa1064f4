"""What a rule can find."""

from collections.abc import Iterator
from typing import NamedTuple

from rinf_contracts.etcs import BaliseGroup, Direction, Named


class Breach(NamedTuple):
    subject: Named
    message: str
    direction: Direction | None = None


class Missing(NamedTuple):
    """An input without which the rule cannot decide."""

    what: str
    subject: Named | None = None


class Needed(NamedTuple):
    """A group that keeps the rule, and that no better placed one could stand in for."""

    group: BaliseGroup


Outcome = Breach | Missing | Needed
Outcomes = Iterator[Outcome]
