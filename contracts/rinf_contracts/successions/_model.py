"""One step from an element to another."""

from datetime import date
from operator import not_
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

Identity = tuple[str, ...]
"""A point's ID, or a section's line, start and end."""
How = Literal["split", "joined", "renamed"]

_OPPOSITES: dict[How, How] = {"split": "joined", "joined": "split", "renamed": "renamed"}
_Metres = Annotated[float, Field(exclude_if=not_)]


class Succession(BaseModel):
    """A piece of one element continues as a piece of another.

    A split gives one for each half and one for the new point, and a join the reverse.
    """

    model_config = ConfigDict(frozen=True)

    how: How
    predecessor: Identity = Field(
        description="A point's ID, or a section's line, start and end, as submitted."
    )
    successor: Identity = Field(
        description="Likewise. A later step of the same update may replace it in turn."
    )
    from_m: _Metres = Field(default=0, description="Where the piece begins, from the predecessor's start.")
    length_m: _Metres = Field(default=0, description="The piece's length. A point has none.")
    to_m: _Metres = Field(default=0, description="Where its nearer end lies, from the successor's start.")
    reversed: bool = Field(default=False, exclude_if=not_, description="Whether the two run opposite ways.")
    altered: bool = Field(
        default=False, exclude_if=not_, description="Whether the same update made other changes to either."
    )
    effective_from: date | None = Field(
        default=None, exclude_if=not_, description="The successor's first day."
    )
    effective_until: date | None = Field(
        default=None, exclude_if=not_, description="Its last, if the predecessor then applies again."
    )

    @property
    def is_of_points(self) -> bool:
        return len(self.predecessor) == len(self.successor) == 1

    def undone(self) -> "Succession":
        """Return the step back, as a revert takes it."""
        swapped = {"predecessor": self.successor, "successor": self.predecessor}
        places = {"from_m": self.to_m, "to_m": self.from_m}
        return self.model_copy(update={"how": _OPPOSITES[self.how], **swapped, **places})
