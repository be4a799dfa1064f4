"""One entry of the report on a conversion."""

from typing import Literal, NamedTuple

RemarkKind = Literal["assumed", "not_taken", "partly_taken"]

MESSAGES: dict[RemarkKind, str] = {
    "not_taken": "<{tag}> is not taken. {reason}",
    "partly_taken": "<{tag}> is taken in part. {reason}",
    "assumed": "<{tag}> is taken with an assumption. {reason}",
}


class Remark(NamedTuple):
    kind: RemarkKind
    tag: str
    reason: str
    """A sentence that is the same for all objects with this cause."""
    id: str
    line: int
    detail: str | None = None

    @property
    def message(self) -> str:
        return MESSAGES[self.kind].format(tag=self.tag, reason=self.reason)
