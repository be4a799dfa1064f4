"""What the work list takes and answers."""

from datetime import UTC, date, datetime
from typing import Annotated, Literal, Self
from uuid import UUID

from pydantic import BaseModel, ConfigDict, Field, StringConstraints, field_validator, model_validator

from rinf_chassis.http.lists import Page
from rinf_compatibility.harms import Harm
from rinf_contracts.findings import Severity
from rinf_contracts.updates import Name, Text

HashId = Annotated[str, StringConstraints(pattern="^[0-9a-f]{16}$")]


class Selection(BaseModel):
    """The findings that meet all of these conditions."""

    model_config = ConfigDict(extra="forbid")

    finding: list[HashId] = Field(default=[], max_length=10_000, description="The findings with these ids.")
    group: HashId | None = Field(default=None, description="Those of the group with this id.")
    rule: Name | None = Field(default=None, description="Those of the rule with this id.")
    harm: list[Harm] = Field(default=[], description="Those of any of these harms.")
    point: Name | None = Field(default=None, description="Those of the operational point with this ID.")
    line: Name | None = Field(default=None, description="Those of the sections of this line.")
    assignee: UUID | Literal["me", "nobody"] | None = Field(default=None, description="Those of this user.")
    status: Literal["open", "accepted", "all"] = "open"

    @model_validator(mode="after")
    def _names_one_place(self) -> Self:
        if self.point is not None and self.line is not None:
            raise ValueError("give point or line, not both")
        return self


class Marking(Selection):
    status: Literal["open", "accepted", "all"] = "all"

    @model_validator(mode="after")
    def _selects_some(self) -> Self:
        if not any((self.finding, self.group, self.rule, self.harm, self.point, self.line, self.assignee)):
            raise ValueError("say which findings, with finding, group, rule, harm, point, line or assignee")
        return self


class NewAssignment(Marking):
    to: UUID | Literal["me"] | None = Field(description="The user who is to mend them. Null for nobody.")


class NewAcceptance(Marking):
    reason: Annotated[Text, StringConstraints(strip_whitespace=True, min_length=1, max_length=500)]
    until: date = Field(description="The last day, in UTC. The findings are open again after it.")

    @field_validator("until")
    @classmethod
    def _has_not_passed(cls, until: date) -> date:
        if not datetime.now(UTC).date() <= until < date.max:
            raise ValueError("give today or a later day on which the acceptance ends")
        return until


class Affected(BaseModel):
    findings: int = Field(description="How many findings it applied to.")


class Colleague(BaseModel):
    id: UUID
    name: str | None = Field(description="Null once the user has been erased.")


class Acceptance(BaseModel):
    reason: str
    until: date
    accepted_by: Colleague
    accepted_at: datetime


class WorkItem(BaseModel):
    """One finding."""

    id: HashId = Field(description="The same in every version that has the finding.")
    group: HashId
    rule: str
    severity: Severity
    harm: Harm
    message: str
    element: str | None
    parameter: str | None
    value: str | None
    detail: str | None
    occurrences: int = Field(description="More than 1 if its part has it in several entries or periods.")
    link: str | None = Field(description="The path of its element's page, with the editor open on the value.")
    status: Literal["open", "accepted"]
    assignee: Colleague | None
    acceptance: Acceptance | None = Field(description="On an open finding: the one that has ended.")


class HarmCount(BaseModel):
    harm: Harm
    open: int = 0
    accepted: int = 0


class WorkGroup(BaseModel):
    """The selected findings that have one cause."""

    id: HashId = Field(description="It changes with the message, which follows the format of the file.")
    rule: str
    severity: Severity
    harm: Harm
    message: str
    count: int
    accepted: int
    assigned: int
    has_sheet: bool = Field(description="Whether a sheet of values can mend it.")
    mend: str | None = Field(description="What the mechanical mend does, if there is one.")


class WorkGroups(Page[WorkGroup]):
    version: int
    harms: list[HarmCount] = Field(description="The selected findings by harm, whatever their status.")


class TrendCount(BaseModel):
    findings: int = Field(description="Accepted ones too.")
    new: int | None = Field(description="Null if a release that did not compare findings stored the version.")
    mended: int | None


class VersionFindings(TrendCount):
    """The findings of a version while it was last the newest, and how they differ from the version before."""

    version: int
    published_at: datetime | None
    harms: dict[Harm, TrendCount]
