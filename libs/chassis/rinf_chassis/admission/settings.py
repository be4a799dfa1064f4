"""The settings of admission control."""

from pydantic import Field

from rinf_chassis.settings import Settings


class AdmissionSettings(Settings):
    large_requests_at_once: int = Field(
        default=2,
        ge=1,
        description="Large exports, searches, routes and documents that an instance of the query service works on "
        "at once. One client gets half of them, rounded up.",
    )
    queue_seconds: float = Field(
        default=20,
        gt=0,
        description="A heavy request gets 429 if its client has more estimated work than this ahead of it, and 503 "
        "once it has waited three times as long.",
    )
