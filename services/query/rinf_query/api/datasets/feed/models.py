"""The request and response models of the feed."""

from datetime import datetime
from typing import Annotated, Any, Literal
from uuid import UUID

from pydantic import BaseModel, ConfigDict, Field

from rinf_contracts.restrictions import SpeedRestriction
from rinf_query.api.elements.search.query import DatasetNames

Start = Literal["copy", "now", "earliest"]


class FeedQuery(BaseModel):
    model_config = ConfigDict(extra="forbid")

    after: str | None = Field(default=None, description="The `cursor` of a page, or of an `end`.")
    start: Start = Field(
        default="copy",
        description="Where to start without `after`: with a `copy` of the present, with the changes from `now` "
        "on, or with the `earliest` versions that are held.",
    )
    dataset: DatasetNames = Field(default=[], description="Keep to these datasets, published yet or not.")
    topology: bool = Field(
        default=False,
        description="Send the elements of the track-level network too. A cursor keeps this choice. With a cursor "
        "that lacks it, each dataset is sent whole again.",
    )
    restrictions: bool = Field(
        default=False,
        description="Send temporary speed restrictions and closures too: first those that there are, then each "
        "change. A cursor keeps this choice, and it can be added to any.",
    )
    limit: int = Field(default=1000, ge=1, le=10_000, description="The most items on a page.")
    wait: float = Field(
        default=0,
        ge=0,
        le=600,
        description="Seconds to wait if there is nothing new.",
        json_schema_extra={"x-long-wait": True},
    )


class _VersionItem(BaseModel):
    dataset: str = Field(description="The dataset's name.")
    version: int = Field(description="The version that this item belongs to.")


class VersionBegins(_VersionItem):
    """Discard whatever came since the last `end`."""

    type: Literal["begin"] = Field(default="begin", description="A version begins.")
    whole: bool = Field(description="Every element follows, so drop those that you hold of this dataset.")
    published_at: datetime = Field(description="When the version was published.")
    submission: UUID = Field(description="The submission that made it.")


class _ElementItem(_VersionItem):
    kind: str = Field(
        description="`header`, `operational_point` or `section`. With `topology`, also `linear_element` and the like."
    )
    key: list[str] = Field(
        description="As submitted: an ID, or a section's line, start and end. Empty for the header."
    )


class ElementPut(_ElementItem):
    type: Literal["put"] = Field(default="put", description="An element is new, or replaces the one held.")
    descriptions: list[dict[str, Any]] = Field(
        description="The whole element in the JSON format, once for each period of validity."
    )


class ElementWithdrawn(_ElementItem):
    type: Literal["withdraw"] = Field(default="withdraw", description="An element is gone.")


class VersionEnds(_VersionItem):
    type: Literal["end"] = Field(default="end", description="The version is complete, and can be applied.")
    cursor: str = Field(description="The place just after this version.")


class RestrictionPut(BaseModel):
    """It belongs to no version, and comes between two."""

    type: Literal["restriction"] = Field(
        default="restriction", description="One was imposed, amended or lifted."
    )
    dataset: str = Field(description="The dataset's name.")
    restriction: SpeedRestriction = Field(
        description="All of it, in place of the one with its id that you hold."
    )
    cursor: str = Field(description="The place just after this item.")


class RestrictionsDropped(BaseModel):
    type: Literal["drop_restrictions"] = Field(
        default="drop_restrictions",
        description="The register was restored from an older backup. Drop the dataset's restrictions: all follow.",
    )
    dataset: str = Field(description="The dataset's name.")
    cursor: str = Field(description="The place just after this item.")


FeedItem = VersionBegins | ElementPut | ElementWithdrawn | VersionEnds | RestrictionPut | RestrictionsDropped


class FeedPage(BaseModel):
    items: list[Annotated[FeedItem, Field(discriminator="type")]] = Field(
        description="A version may span pages, and never overlaps another."
    )
    cursor: str = Field(description="Give this as `after` for what follows.")
    more: bool = Field(description="Whether more is published. If so, ask again at once.")
