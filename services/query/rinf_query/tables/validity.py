"""The days on which an element is valid."""

from datetime import date

from msgspec.structs import replace

from rinf_contracts.network import Part
from rinf_contracts.values import Period, validity


def as_on(part: Part, day: date) -> Part:
    """Return the part without its inner parts that are not valid on the day."""
    return replace(part, parts=[as_on(inner, day) for inner in part.parts if validity(inner).covers(day)])


def starts_after(part: Part, day: date, holder: Period | None = None) -> set[date]:
    """Return the later days on which the part, or something inside it, becomes valid."""
    period = validity(part).within(holder) if holder else validity(part)
    own = {period.first} if period.first > day and not period.is_empty else set()
    return own.union(*(starts_after(inner, day, period) for inner in part.parts))
