"""The questions that a merge asks about each of our changes."""

from collections.abc import Collection
from datetime import date
from enum import Flag, auto
from typing import Protocol

from rinf_contracts.differences import Difference, Step
from rinf_contracts.values import Period


class Theirs(Flag):
    """How their side stands to one of our changes."""

    BEHIND = 0
    """It is as the base was."""
    NEW_DATES = auto()
    """It has moved the validity dates of a part that we withdrew, or the date that we moved."""
    NEW_VALUES = auto()
    """It has changed values inside a part that we withdrew, wholly or for some days."""
    CAUGHT_UP = auto()
    OVERTAKEN = auto()
    """Its validity starts after the days of our change, or its dates go further than ours."""
    CHANGED = auto()
    """It has changed the same thing in another way."""
    ADDED = auto()
    """It has added the same part, with another value."""
    WITHDRAWN = auto()
    """It lacks the part that we changed."""
    ENDED = auto()
    """Its part is not valid on the later days of our change."""


CONFLICTS = Theirs.CHANGED | Theirs.ADDED | Theirs.WITHDRAWN | Theirs.ENDED
SETTLED = Theirs.CAUGHT_UP | Theirs.OVERTAKEN
"""Nothing is left to keep."""


class Arbiter(Protocol):
    """Decides on our changes. Each is given as the difference from their value to ours."""

    @property
    def bounds(self) -> Collection[date]:
        """The days on which any `reach` starts, and those after one ends."""

    def reach(self, change: Difference, theirs: Theirs) -> Period:
        """Return the days that a change was meant for. It is asked where their validity goes beyond ours."""

    def keeps(self, change: Difference, theirs: Theirs, whole: tuple[Step, ...] | None = None) -> bool:
        """Return whether our change wins. `whole` is the path of a part whose changes all win or all lose."""
