"""Undoes an update and keeps what later ones changed: a three-way merge, day by day."""

from dataclasses import dataclass

from rinf_contracts.differences import Difference, DifferenceKind, Step
from rinf_contracts.network import Part, describe, same_content
from rinf_contracts.values import Period
from rinf_validation.rules.update import InvalidChangeError
from rinf_validation.updates.three_way.arbiter import CONFLICTS, Arbiter, Theirs
from rinf_validation.updates.three_way.merge import merge

_NEVER = Period(Period().last, Period().first)


def revert(
    before: list[Part], after: list[Part], now: list[Part], *, skip_conflicts: bool = False
) -> list[Part]:
    """Undo in `now` the change of an element's descriptions from `before` to `after`.

    A value that has changed again raises `UpdateError`, or stays with `skip_conflicts`.
    """
    if same_content(now, after):
        return before
    if same_content(before, after) or same_content(before, now):
        return now
    some = (now or after)[0]
    return merge(after, before, now, _Reverter(describe(some.kind, some.identity()), skip_conflicts))


@dataclass(frozen=True)
class _Reverter(Arbiter):
    """Restores every old value, and stops at one that has changed again."""

    element: str
    skips_conflicts: bool

    def reach(self, change: Difference, theirs: Theirs) -> Period:
        """Leave alone what later updates have given to days that the element did not have then."""
        return _NEVER if theirs & CONFLICTS else Period()

    def keeps(self, change: Difference, theirs: Theirs, whole: tuple[Step, ...] | None = None) -> bool:
        is_validity = change.kind is DifferenceKind.VALIDITY
        since = Theirs.NEW_DATES if is_validity else Theirs.NEW_VALUES
        if not theirs & (CONFLICTS | Theirs.OVERTAKEN | since):
            return theirs is not Theirs.CAUGHT_UP
        if self.skips_conflicts:
            return False
        path = change.path if whole is None else whole
        what = "it" if whole is not None else change.parameter or ("its validity" if is_validity else "it")
        place = ", ".join([self.element, *(describe(kind, [id]) for kind, id in path)])
        raise InvalidChangeError(
            f"The update cannot be reverted: on {place}, {what} has changed again since. "
            "Revert the later update first, or set the value that you want."
        )
