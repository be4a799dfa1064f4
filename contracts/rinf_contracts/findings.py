"""The errors and warnings that validation reports on a submission."""

from enum import StrEnum

from msgspec import Struct


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"


class Occurrence(Struct, frozen=True, omit_defaults=True, gc=False):
    """One place in a submission where an error or warning occurs."""

    element: str | None = None
    parameter: str | None = None
    value: str | None = None
    line: int | None = None
    detail: str | None = None
    identity: tuple[str, ...] = ()
    """The identity of the enclosing element: a point's ID, or a section's line, start and end.

    For an element of the track-level network it is the kind and the ID.
    """


class FindingGroup(Struct, tag="findings", tag_field="record"):
    """All occurrences of one error or warning."""

    rule: str
    severity: Severity
    message: str
    count: int
    occurrences: list[Occurrence]
