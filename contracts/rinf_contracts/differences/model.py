"""One difference inside an element."""

from enum import StrEnum
from typing import NamedTuple

from msgspec import Struct

from rinf_contracts.network import Entry, Kind
from rinf_contracts.values import Period


class DifferenceKind(StrEnum):
    """From the weightiest to the lightest."""

    ADDED = "added"
    WITHDRAWN = "withdrawn"
    VALUES = "values"
    VALIDITY = "validity"
    """Validity dates alone."""
    NOTATION = "notation"
    """The same meaning, written another way: `060` for `60`, another label, a repeat."""


class Step(NamedTuple):
    """One level on the way from an element to a part inside it."""

    kind: Kind
    id: str


class Difference(Struct, frozen=True):
    kind: DifferenceKind
    path: tuple[Step, ...]
    """Empty for the element itself."""
    period: Period
    """The days that it concerns."""
    parameter: str | None = None
    """The number, or the ID as submitted where the catalogue does not know it."""
    before: tuple[Entry, ...] = ()
    after: tuple[Entry, ...] = ()
    valid_before: tuple[Period, ...] = ()
    valid_after: tuple[Period, ...] = ()
