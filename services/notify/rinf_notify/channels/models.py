"""The request and response models of channels."""

from datetime import datetime
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, model_validator

from rinf_notify.channels.auth_header import AuthHeader

ChannelType = Literal["webhook", "email"]

_PRINTABLE = r"^[^\x00-\x20\x7f-\x9f]+$"


class Webhook(BaseModel):
    model_config = ConfigDict(extra="forbid")

    url: str = Field(max_length=2000, pattern=_PRINTABLE, description="Each alert is posted here, signed.")
    auth_header: AuthHeader | None = Field(
        default=None,
        description="Sent with each alert. Null removes it. Left out, it stays for as long as the URL is the same.",
    )


class Email(BaseModel):
    model_config = ConfigDict(extra="forbid")

    address: str | None = Field(
        default=None,
        max_length=254,
        pattern=_PRINTABLE,
        description="That of an active user of the organisation; by default your own.",
    )
    digest: bool = Field(default=False, description="One message a day instead of one for each alert.")
    digest_hour: int = Field(default=6, ge=0, le=23, description="When the digest is sent, in UTC.")


class Channels(BaseModel):
    """At most one of each type. A list of objects that each name their `type` is accepted too."""

    model_config = ConfigDict(extra="forbid")

    webhook: Webhook | None = None
    email: Email | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_list(cls, given: object) -> object:
        if not isinstance(given, list):
            return given
        by_type = {}
        for channel in given:
            if not isinstance(channel, dict) or channel.get("type") not in ("webhook", "email"):
                raise ValueError("Give each channel a type, 'webhook' or 'email'")
            if channel["type"] in by_type:
                raise ValueError(
                    f"A subscription has one {channel['type']} channel. Make another subscription"
                )
            by_type[channel["type"]] = {name: value for name, value in channel.items() if name != "type"}
        return by_type


class WebhookStop(BaseModel):
    at: datetime = Field(description="When it was stopped.")
    reason: str = Field(description="Why, and how to go on.")
    waiting: int = Field(description="The deliveries that are sent once it is restarted.")


class WebhookView(BaseModel):
    url: str
    auth_header_name: str | None = Field(default=None, description="The header's value is never shown.")
    stopped: WebhookStop | None = Field(default=None, description="Null while alerts are sent to it.")
    secret: str | None = Field(default=None, description="Signs the messages. Shown only when it is made.")


class EmailView(BaseModel):
    address: str | None = Field(description="Null once the user is disabled or erased.")
    digest: bool
    digest_hour: int


class ChannelsView(BaseModel):
    webhook: WebhookView | None = None
    email: EmailView | None = None
