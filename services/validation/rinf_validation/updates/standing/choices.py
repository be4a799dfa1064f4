"""Which standing values a full file is to keep."""

from dataclasses import dataclass
from typing import Self

from rinf_contracts.events import Submission

EVERY = "all"


@dataclass(frozen=True)
class Choices:
    keeps_updates: bool = False
    refuses: bool = False
    """Whether undoing a value that is not in `take_file` rejects the file."""
    keep: frozenset[str] = frozenset()
    take_file: frozenset[str] = frozenset()
    keep_since: int | None = None

    @classmethod
    def of(cls, submission: Submission, keep_since: int | None) -> Self:
        options, policy = submission.options, submission.policy.standing_updates
        return cls(
            keeps_updates=policy == "keep" if options.keep_updates is None else options.keep_updates,
            refuses=policy == "refuse" and options.keep_updates is not False,
            keep=frozenset(options.keep),
            take_file=frozenset(options.take_file),
            keep_since=keep_since,
        )

    @property
    def may_keep(self) -> bool:
        return self.keeps_updates or bool(self.keep) or self.keep_since is not None

    def keeps(self, id: str, version: int, *, is_conflict: bool, is_displaced: bool = False) -> bool:
        """Return whether a value stays, which an update set in this version.

        It `is_displaced` if the file leaves no place for it. A scheduled release then goes ahead without it, since
        keeping it would bring back what the release withdraws, or get the release rejected.
        """
        if self.keep_since is not None and version > self.keep_since:
            return not is_displaced
        if id in self.take_file:
            return False
        return id in self.keep or EVERY in self.keep or (self.keeps_updates and not is_conflict)
