"""Where in an element a merge is."""

from typing import NamedTuple

from rinf_contracts.differences import Difference, DifferenceKind, Step
from rinf_contracts.values import Period
from rinf_validation.updates.three_way.dates import Shift


class Place(NamedTuple):
    path: tuple[Step, ...] = ()
    days: Period = Period()
    """The days of the descriptions that are being merged, and of those that hold them."""
    known: Period = Period()
    """The days that our side describes. On others, a change of ours holds only as far as it was meant to reach."""
    shift: Shift = Shift()
    keeps_dates: bool | None = None
    """The verdict on our change of a holder's validity, which that of the parts inside it follows."""
    both_added: bool = False
    """Whether both sides added this part, so that there is no base."""

    def change(self, kind: DifferenceKind, days: Period) -> Difference:
        """Return a change of the whole part."""
        shared = days.within(self.days)
        return Difference(kind, self.path, days if shared.is_empty else shared)
