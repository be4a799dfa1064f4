"""The result of a route compatibility check."""

from enum import StrEnum
from typing import Literal

from pydantic import BaseModel, Field


class CheckOutcome(StrEnum):
    """The outcome of a check, from the best to the worst."""

    NOT_APPLICABLE = "not_applicable"
    COMPATIBLE = "compatible"
    RESTRICTED = "restricted"
    UNKNOWN = "unknown"
    INCOMPATIBLE = "incompatible"

    @property
    def severity(self) -> int:
        """Higher is worse."""
        return SEVERITY[self]


SEVERITY = {outcome: rank for rank, outcome in enumerate(CheckOutcome)}


class StretchResult(BaseModel):
    """Consecutive sections, or consecutive points, for which a check found the same."""

    where: Literal["sections", "points"] = Field(description="On the line, or inside operational points.")
    from_km: float = Field(description="Where it starts, counted from the start of the route.")
    to_km: float = Field(description="Where it ends.")
    from_id: str = Field(description="The ID of the first operational point.")
    from_name: str = Field(description="Its name.")
    to_id: str = Field(description="The ID of the last operational point.")
    to_name: str = Field(description="Its name.")
    outcome: CheckOutcome = Field(description="What was found.")
    track_value: str = Field(description="What the register says.")
    vehicle_value: str = Field(description="What the vehicle or the train says.")
    reason: str = Field(description="The conflict, the condition, the missing value or the document to read.")


class RowResult(BaseModel):
    """One of the 45 checks of Appendix D1 of Regulation (EU) 2019/773."""

    number: int = Field(description="Its place in the list, from 1 to 45.")
    id: str = Field(description="Its stable name, such as `track_gauge`.")
    name: str = Field(description="Its title.")
    rule: str = Field(description="How the values are compared.")
    parameters: list[str] = Field(description="The numbers of the parameters that it reads.")
    outcome: CheckOutcome = Field(description="The worst of its stretches; `not_applicable` with none.")
    stretches: list[StretchResult] = Field(description="In running order.")


class CheckResult(BaseModel):
    verdict: CheckOutcome = Field(
        description="The worst outcome: incompatible, unknown, restricted or compatible."
    )
    counts: dict[CheckOutcome, int] = Field(description="How many rows have each outcome.")
    rows: list[RowResult] = Field(description="All 45 checks, in order.")

    def having(self, outcome: CheckOutcome) -> list[tuple[RowResult, StretchResult]]:
        """Return the stretches with this outcome and their rows, in running order."""
        found = [(row, part) for row in self.rows for part in row.stretches if part.outcome == outcome]
        return sorted(found, key=lambda pair: pair[1].from_km)
