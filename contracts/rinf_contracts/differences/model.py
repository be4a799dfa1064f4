"""One difference inside an element."""

from enum import StrEnum
from typing import NamedTuple

from msgspec import Struct

from rinf_contracts.network import Entry, Kind
from rinf_contracts.values import Period


class DifferenceKind(StrEnum):
    """The kinds of difference, from the most to the least significant."""

    ADDED = "added"
    WITHDRAWN = "withdrawn"
    VALUES = "values"
    VALIDITY = "validity"
    """Only the validity dates differ."""
    NOTATION = "notation"
    """The same meaning, written another way: `060` for `60`, another label, a repeat."""


class Step(NamedTuple):
    """One segment of the path from an element to a part inside it."""

    kind: Kind
    id: str


class Difference(Struct, frozen=True):
    kind: DifferenceKind
    path: tuple[Step, ...]
    """Empty for the element itself."""
    period: Period
    """The days on which the difference applies."""
    parameter: str | None = None
    """The number, or the ID as submitted where the catalogue does not know it."""
    before: tuple[Entry, ...] = ()
    after: tuple[Entry, ...] = ()
    valid_before: tuple[Period, ...] = ()
    valid_after: tuple[Period, ...] = ()
