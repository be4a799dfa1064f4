"""What validation has to say about a submission."""

from enum import StrEnum

from msgspec import Struct


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"


class Occurrence(Struct, frozen=True, omit_defaults=True, gc=False):
    """One place where a fault shows."""

    element: str | None = None
    parameter: str | None = None
    value: str | None = None
    line: int | None = None
    detail: str | None = None
    identity: tuple[str, ...] = ()
    """Of the element that it lies in: a point's ID, or a section's line, start and end."""


class FindingGroup(Struct, tag="findings", tag_field="record"):
    """Every occurrence of one cause."""

    rule: str
    severity: Severity
    message: str
    count: int
    occurrences: list[Occurrence]
