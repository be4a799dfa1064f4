"""The query options of submissions. Unknown ones are refused, since a misspelt `dry_run` must not publish."""

from datetime import UTC, datetime, timedelta
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, StringConstraints, field_validator, model_validator

from rinf_contracts.limits import RELEASE_DAYS_AHEAD
from rinf_contracts.updates import Comment, UpdateBase, UpdateTerms

_MAX_CHOICES = 1000


class _Options(BaseModel):
    model_config = ConfigDict(extra="forbid")

    dry_run: bool = Field(default=False, description="Report findings and changes without publishing.")
    strict: bool = Field(default=False, description="Reject on warnings too.")
    allow_withdrawals: bool = Field(
        default=False, description="Accept a file that withdraws more than 20 % of the elements."
    )
    propose: bool = Field(default=False, description="Publish it only once another user has approved it.")


class FileOptions(_Options):
    keep_updates: bool | None = Field(
        default=None,
        description="Leave standing the partial updates that the file has not caught up with. "
        "By default the dataset's policy decides.",
    )
    keep: list[Annotated[str, StringConstraints(pattern="^([0-9a-f]{12}|all)$")]] = Field(
        default=[],
        max_length=_MAX_CHOICES,
        description="Keep this standing value, even in a conflict: an `id` from a dry run's `standing-updates`, or "
        "`all`. May be repeated.",
    )
    take_file: list[Annotated[str, StringConstraints(pattern="^[0-9a-f]{12}$")]] = Field(
        default=[],
        max_length=_MAX_CHOICES,
        description="Give up this standing value, and take the file's. May be repeated.",
    )
    publish_at: datetime | None = Field(
        default=None,
        description="Publish it at this time, or at the start of this day. UTC unless it has a zone.",
    )
    base_version: int | None = Field(
        default=None,
        ge=0,
        lt=2**31,
        description="The version that the file was compared with, or 0 for none. "
        "It is rejected if it would change what has changed since.",
    )
    checked_under: Literal["overwrite", "keep", "refuse"] | None = Field(
        default=None,
        description="The `checked_under` of the dry run that this publishes. "
        "It gets 409 if the dataset's policy for standing updates has changed since.",
    )
    comment: Comment | None = Field(default=None, description="Published with the version.")

    @model_validator(mode="after")
    def _chooses_once(self) -> Self:
        if both := sorted(set(self.keep) & set(self.take_file)):
            raise ValueError(f"{both[0]} is in both keep and take_file. Choose one")
        return self

    @field_validator("publish_at")
    @classmethod
    def _lies_ahead(cls, time: datetime | None) -> datetime | None:
        if time is None:
            return None
        time, now = time if time.tzinfo else time.replace(tzinfo=UTC), datetime.now(UTC)
        if time <= now:
            raise ValueError("this time has passed. Give a later one, or none to publish at once")
        if time > now + timedelta(days=RELEASE_DAYS_AHEAD):
            raise ValueError(f"a release can be scheduled up to {RELEASE_DAYS_AHEAD} days ahead")
        return time.astimezone(UTC)


class UpdateOptions(_Options, UpdateTerms):
    base_version: UpdateBase = None


class LayoutOptions(BaseModel):
    model_config = ConfigDict(extra="forbid")

    dry_run: bool = Field(default=False, description="Give the findings, and publish nothing.")
    strict: bool = Field(default=False, description="Reject it if it breaks a design rule.")
