"""An outgoing message, and the result of an attempt to send it."""

from dataclasses import dataclass, field
from datetime import UTC, datetime
from uuid import UUID

from pydantic import BaseModel, Field

from rinf_contracts.alerts import Alert
from rinf_notify.channels.models import ChannelType


@dataclass(frozen=True)
class OutgoingMessage:
    deliveries: list[UUID]
    """One, except in a digest."""
    alerts: list[Alert]
    type: ChannelType
    subscription_name: str
    digest: bool
    is_test: bool
    is_stopped: bool
    """Whether the channel is stopped, which only a test message can find."""
    failures: int
    traceparent: str | None
    destination: str | None = field(repr=False)
    """A URL or an address. None when the recipient is no longer a user."""
    secrets: list[str] = field(repr=False)
    """The newest first."""
    auth_header: dict[str, str] = field(default_factory=dict, repr=False)
    """The receiver's own header, if it has one. It is read together with the URL that it belongs to."""


class Attempt(BaseModel):
    at: datetime = Field(default_factory=lambda: datetime.now(UTC), description="When it ended.")
    status_code: int | None = Field(default=None, description="The answer of a webhook's receiver.")
    error: str | None = Field(default=None, description="Null when the attempt succeeded.")


@dataclass(frozen=True)
class Outcome:
    """An attempt, and what the receiver's answer means for the next one."""

    attempt: Attempt
    permanent: bool = False
    """Trying this message again would not help."""
    gone: bool = False
    """The receiver wants no more messages."""
    retry_after: float | None = None
    """The seconds for which it wants none."""
