"""What the notify service reads from its environment."""

from typing import Annotated

from pydantic import BeforeValidator, Field, IPvAnyNetwork
from pydantic_settings import NoDecode

from rinf_chassis.mail import MailSettings


def _split(value: object) -> object:
    return value.replace(",", " ").split() if isinstance(value, str) else value


_Pause = Annotated[float, Field(ge=0, le=30 * 86_400)]


class NotifySettings(MailSettings):
    alert_changes_days: int = Field(
        default=90, ge=1, le=36_500, description="How long the list of changes behind an alert is kept."
    )
    webhook_allowed_networks: Annotated[tuple[IPvAnyNetwork, ...], NoDecode, BeforeValidator(_split)] = Field(
        default=(), description="Networks that webhooks may reach though not public: CIDRs, with commas."
    )
    webhook_timeout_seconds: float = Field(
        default=15, gt=0, le=60, description="How long a webhook's receiver has to answer."
    )
    delivery_retry_seconds: Annotated[tuple[_Pause, ...], NoDecode, BeforeValidator(_split)] = Field(
        default=(1, 2, 5, 10, 30, 60, 300, 900, 1800, 3600, 7200, 14_400, 28_800, 43_200),
        description="The pauses between attempts, with commas. After the last attempt a delivery has failed.",
    )
