"""The request and response models of subscriptions."""

from datetime import datetime
from enum import StrEnum
from uuid import UUID

from pydantic import BaseModel, Field

from rinf_chassis.http.labels import Label
from rinf_notify.channels import Channels, ChannelsView
from rinf_notify.matching.filters import Filter, StrictModel


class SubscriptionTopic(StrEnum):
    CHANGES = "changes"
    CONFIRMATIONS = "confirmations"
    ROUTE_VERDICTS = "route_verdicts"


_TOPIC = (
    "`changes` follows the register. `confirmations` and `route_verdicts` send your organisation's own "
    "to the channels."
)


class NewSubscription(StrictModel):
    name: Label | None = Field(default=None, description="For your own use.")
    topic: SubscriptionTopic = Field(default=SubscriptionTopic.CHANGES, description=_TOPIC)
    filter: Filter = Field(default=Filter(), description="An empty one follows the whole register.")
    channels: Channels | None = Field(default=None, description="Where alerts go, besides the inbox.")
    paused: bool = Field(default=False, description="Whether it starts paused.")


class SubscriptionEdit(StrictModel):
    """What is left out stays as it is."""

    name: Label | None = Field(default=None, description="Null removes it.")
    filter: Filter | None = Field(default=None, description="Replaces the whole filter.")
    channels: Channels | None = Field(default=None, description="Replaces all channels. Null removes them.")
    paused: bool | None = Field(default=None, description="What is published meanwhile never alerts.")


class Subscription(BaseModel):
    id: UUID = Field(description="Each of its alerts names it.")
    name: str | None = Field(description="For your own use.")
    topic: SubscriptionTopic = Field(description=_TOPIC)
    filter: Filter = Field(description="What it follows, with IDs in place of points' names.")
    warnings: list[str] = Field(description="What the filter names and the register does not have yet.")
    channels: ChannelsView = Field(description="Where alerts go, besides the inbox.")
    paused: bool = Field(description="Whether it is silent for now.")
    created_by: UUID = Field(description="The user's id.")
    created_at: datetime = Field(description="Earlier versions do not alert.")
