"""What only the gateway reads from its environment."""

from pydantic import Field

from rinf_chassis.settings import RequestLimits


class GatewaySettings(RequestLimits):
    open_metrics: bool = Field(
        default=False,
        description="Answer `/metrics` without an administrator's token. "
        "For use behind a proxy that refuses every path that starts so.",
    )
