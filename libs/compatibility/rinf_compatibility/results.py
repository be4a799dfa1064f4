"""The result of a route compatibility check."""

from enum import StrEnum
from typing import Literal
from uuid import UUID

from pydantic import BaseModel, Field

from rinf_compatibility.gaps import GapKind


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


class Extent(BaseModel):
    """Consecutive sections, or consecutive points, of a route."""

    where: Literal["sections", "points"] = Field(description="On the line, or inside operational points.")
    from_km: float = Field(description="Where it starts, counted from the start of the route.")
    to_km: float = Field(description="Where it ends.")
    from_id: str = Field(description="The ID of the first operational point.")
    from_name: str = Field(description="Its name.")
    to_id: str = Field(description="The ID of the last operational point.")
    to_name: str = Field(description="Its name.")


class StretchResult(Extent):
    """Consecutive sections, or consecutive points, for which a check found the same."""

    outcome: CheckOutcome = Field(description="What was found.")
    track_value: str = Field(description="What the register says.")
    vehicle_value: str = Field(description="What the vehicle or the train says.")
    reason: str = Field(description="The conflict, the condition, the missing value or the document to read.")
    conditions: tuple[str, ...] = Field(
        default=(), description="Every operating condition here, also where something else is open."
    )
    speed_limit_kmh: float | None = Field(
        default=None, description="The lowest speed that the conditions set, other than an assessment's."
    )
    open_to: tuple[GapKind, ...] = Field(default=(), description="Who must act, where it is `unknown`.")
    missing_fields: tuple[str, ...] = Field(default=(), description="What the vehicle or train lacks.")
    missing_parameters: tuple[str, ...] = Field(
        default=(), description="The numbers of the parameters that the register lacks."
    )
    manual_checks: tuple[str, ...] = Field(default=(), description="What a person has to establish.")
    assessment: UUID | None = Field(default=None, description="Your strictest assessment that counts here.")
    presumption: UUID | None = Field(
        default=None, description="The manager's declaration by which conformity is presumed."
    )
    register_outcome: CheckOutcome | None = Field(
        default=None, description="With an assessment: what the register itself found."
    )
    register_reason: str | None = Field(default=None, description="With an assessment: why it found that.")
    assessments: tuple[UUID, ...] = Field(
        default=(), description="All of your assessments that count here. The first is `assessment`."
    )
    unapplied_assessments: tuple[UUID, ...] = Field(
        default=(), description="Those that do not count, because the register finds it incompatible."
    )


class RowResult(BaseModel):
    """One of the 45 checks of Appendix D1 of Regulation (EU) 2019/773."""

    number: int = Field(description="Its place in the list, from 1 to 45.")
    id: str = Field(description="Its stable name, such as `track_gauge`.")
    name: str = Field(description="Its title.")
    rule: str = Field(description="How the values are compared.")
    parameters: list[str] = Field(description="The numbers of the parameters that it reads.")
    outcome: CheckOutcome = Field(description="The worst of its stretches; `not_applicable` with none.")
    register_outcome: CheckOutcome = Field(description="The outcome without your assessments.")
    assessment: UUID | None = Field(
        description="Your assessment of it. Of several, that of the worst stretch. Null where only the "
        "register finds it incompatible."
    )
    presumption: UUID | None = Field(description="A manager's declaration on which it rests somewhere.")
    open_to: list[GapKind] = Field(description="Who must act on its `unknown` stretches.")
    stretches: list[StretchResult] = Field(description="In running order.")


class Instruction(BaseModel):
    """A conflict or an operating condition, with every place where it holds."""

    row: int | None = Field(description="The check's number. Null for a temporary speed restriction.")
    name: str = Field(description="The check's title.")
    text: str = Field(description="The conflict or the condition.")
    extents: list[Extent] = Field(description="In running order.")


class OpenRow(BaseModel):
    row: int = Field(description="The check's number.")
    name: str = Field(description="Its title.")
    missing: list[str] = Field(
        description="The vehicle's fields, the numbers of the manager's parameters, or what a person has to "
        "establish. Empty where it is the manager's track-level network that falls short."
    )
    parameter_names: dict[str, str] = Field(default={}, description="The name of each missing parameter.")
    extents: list[Extent] = Field(description="In running order.")


class OpenRows(BaseModel):
    """The rows with an `unknown` stretch, by who can close them. A row may wait for more than one."""

    vehicle: list[OpenRow] = Field(description="Complete the vehicle or the train.")
    manager: list[OpenRow] = Field(description="Ask the infrastructure manager for the values.")
    manual: list[OpenRow] = Field(description="Check by hand, and record an assessment.")


class NextSteps(BaseModel):
    blocking: list[Instruction] = Field(description="What is incompatible, in running order.")
    conditions: list[Instruction] = Field(description="What to tell the driver, in running order.")
    open: OpenRows = Field(description="What is not settled yet.")
    remarks: list[str] = Field(description="What the verdict does not cover.")


class CheckResult(BaseModel):
    verdict: CheckOutcome = Field(
        description="The worst outcome: incompatible, unknown, restricted or compatible."
    )
    next_steps: NextSteps = Field(description="What to do.")
    counts: dict[CheckOutcome, int] = Field(description="How many rows have each outcome.")
    rows: list[RowResult] = Field(description="All 45 checks, in order.")

    def having(self, outcome: CheckOutcome) -> list[tuple[RowResult, StretchResult]]:
        """Return the stretches with this outcome and their rows, in running order."""
        found = [(row, part) for row in self.rows for part in row.stretches if part.outcome == outcome]
        return sorted(found, key=lambda pair: pair[1].from_km)
