"""What a request says of an assessment."""

from datetime import UTC, date, datetime
from typing import Annotated, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

from rinf_chassis.http.labels import Label, Remark
from rinf_compatibility.rows import ROWS
from rinf_query.planning.assessments.models import AssessedOutcome
from rinf_query.planning.checks.models import CheckQuery
from rinf_query.planning.query import Name, Names

_MAX_PLACES = 5000


def _filled(text: str) -> str:
    if not text.strip():
        raise ValueError("It is blank. Say what you found")
    return text.strip()


def _not_past(day: date) -> date:
    if day < datetime.now(UTC).date():
        raise ValueError("That day has passed. Give today or a later day")
    return day


Reason = Annotated[Remark, AfterValidator(_filled)]
LastDay = Annotated[date, AfterValidator(_not_past)]
RowNumber = Annotated[int, Field(ge=1, le=len(ROWS))]


class _Body(BaseModel):
    model_config = ConfigDict(extra="forbid")


class GivenSection(_Body):
    """A section, with its ends in either order."""

    dataset: Name | None = Field(default=None, description="Needed only if several datasets have it.")
    line: str = Field(max_length=2000)
    start: Name
    end: Name


class GivenRoute(CheckQuery):
    only_open: bool = Field(
        default=False, description="Take only the sections and points at which the row is `unknown`."
    )


class GivenScope(_Body):
    """The whole of some datasets, or else the lines, sections, points and route that it names within them."""

    datasets: Names = Field(default=[], max_length=200, description="Empty for every dataset.")
    # An empty list is refused: read as no limit, it would widen the assessment to the whole network.
    lines: list[Name] | None = Field(
        default=None, min_length=1, max_length=500, description="Each with the points along it."
    )
    sections: list[GivenSection] | None = Field(
        default=None, min_length=1, max_length=_MAX_PLACES, description="Without the points at their ends."
    )
    points: list[Name] | None = Field(default=None, min_length=1, max_length=_MAX_PLACES, description="IDs.")
    route: GivenRoute | None = Field(
        default=None,
        description="The sections of this route check, and the points at which it evaluates the row.",
    )

    @model_validator(mode="after")
    def _names_something(self) -> Self:
        if not (
            "datasets" in self.model_fields_set or self.lines or self.sections or self.points or self.route
        ):
            raise ValueError(
                'Give datasets, lines, sections, points or a route. {"datasets": []} is everywhere'
            )
        return self


class _Dates(_Body):
    valid_until: LastDay | None = Field(default=None, description="The last day on which it holds.")
    on: date | None = Field(
        default=None,
        description="The day whose values you judged, if it is after today. The assessment ends before the "
        "next change that is already published. By default, that of `scope.route`.",
    )


class NewAssessment(_Dates):
    vehicle: Name = Field(description="The id of a saved vehicle or train, or the name of an example.")
    row: RowNumber = Field(strict=True, description="The check's number.")
    scope: GivenScope
    outcome: AssessedOutcome
    reason: Reason = Field(description="What you established, and from what.")
    conditions: list[Reason] = Field(
        default=[],
        max_length=20,
        description="With `restricted`: what to tell the driver. By default, the reason.",
    )
    dataset_versions: dict[Label, int] = Field(
        default={}, description="Those of the check that you judged. If one is outdated, the answer is 409."
    )

    @model_validator(mode="after")
    def _conditions_restrict(self) -> Self:
        if self.conditions and self.outcome != "restricted":
            raise ValueError("Conditions go with the outcome 'restricted'. Choose that, or leave them out")
        return self


class Renewal(_Dates):
    reason: Reason | None = Field(default=None, description="By default, the old one.")
    keep_evidence: bool = Field(default=True, description="False leaves room for a new file.")
