"""The questions that a merge asks about each of our changes."""

from abc import ABC, abstractmethod
from collections.abc import Collection
from datetime import date
from enum import Flag, auto

from rinf_contracts.differences import Difference, Step
from rinf_contracts.network import Part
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


class Arbiter(ABC):
    """Decides on our changes. Each is given as the difference from their value to ours.

    Where their validity goes beyond ours, a change holds on all further days, unless the arbiter knows better.
    """

    @abstractmethod
    def keeps(self, change: Difference, theirs: Theirs, whole: tuple[Step, ...] | None = None) -> bool:
        """Return whether our change wins. `whole` is the path of a part whose changes all win or all lose."""

    def reach(self, change: Difference, theirs: Theirs) -> Period:
        """Return the days that a change was meant for."""
        return Period()

    def bounds(self, path: tuple[Step, ...]) -> Collection[date]:
        """Return the days on which the reach of one of a part's values starts, and those after one ends."""
        return ()

    def beyond(self, ours: Part, path: tuple[Step, ...], edge: date, days: Period) -> Part:
        """Return our description of the day `edge` as it would be on these days, which our side does not have."""
        return ours
