"""One entry of the report on a conversion."""

from typing import Literal, NamedTuple

RemarkKind = Literal["assumed", "not_taken", "partly_taken"]


class Remark(NamedTuple):
    kind: RemarkKind
    tag: str
    reason: str
    """A sentence that is the same for all objects with this cause."""
    id: str
    line: int
    detail: str | None = None
