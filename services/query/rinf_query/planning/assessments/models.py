"""An assessment, as its owner reads it."""

from datetime import date, datetime
from typing import Literal
from uuid import UUID

from pydantic import BaseModel, Field

AssessedOutcome = Literal["compatible", "restricted", "incompatible", "not_applicable"]
AssessmentStatus = Literal["active", "lapsed", "withdrawn"]


class AssessedSection(BaseModel):
    dataset: str
    line: str
    start: str
    end: str


class AssessedPoint(BaseModel):
    dataset: str
    id: str
    passing_only: bool = Field(
        default=False, description="The judged route ran through it, and a stop there is checked on more."
    )


class AssessedScope(BaseModel):
    """Where an assessment holds. Without lines, sections and points, that is the whole of its datasets."""

    datasets: list[str] = Field(description="Empty for every dataset.")
    lines: list[str] = Field(default=[], description="Each with its sections and the points at their ends.")
    sections: list[AssessedSection] = []
    points: list[AssessedPoint] = []
    in_words: str = Field(description="For people, such as 'Line 100 of CZ'.")


class Author(BaseModel):
    id: UUID = Field(description="The user's id.")
    name: str | None = Field(description="The user's present name. An erased user has none.")
    organisation: str | None = Field(description="The name of the organisation that owns the assessment.")


class Evidence(BaseModel):
    name: str = Field(description="The file's name.")
    size: int = Field(description="In bytes.")
    sha256: str = Field(description="Of its bytes, in hexadecimal.")


class Assessment(BaseModel):
    id: UUID
    status: AssessmentStatus = Field(description="Only an `active` one counts in checks.")
    vehicle: str = Field(description="The id of the saved vehicle or train, or the example's name.")
    vehicle_name: str = Field(description="What it was called when it was assessed.")
    row: int = Field(description="The check's number.")
    row_name: str = Field(description="Its title.")
    scope: AssessedScope
    outcome: AssessedOutcome
    conditions: list[str] = Field(description="What to tell the driver.")
    reason: str
    evidence: Evidence | None
    author: Author
    created_at: datetime
    values_since: date | None = Field(
        default=None, description="The first day of the judged values. On an earlier day it closes no row."
    )
    valid_until: date | None = Field(description="The last day on which it holds.")
    values_change_on: date | None = Field(
        description="The day from which other values are published, if that is what set `valid_until`."
    )
    renews: UUID | None = Field(description="The assessment that it replaced.")
    renewed_as: UUID | None = Field(default=None, description="The one that has replaced it.")
    ended_at: datetime | None = Field(description="When it lapsed or was withdrawn.")
    ended_because: list[str] = Field(description="What changed, or why it was withdrawn.")
