"""The client's calls for subscriptions and their alerts."""

from typing import Unpack, cast

from rinf_cli.client.paging import Listing
from rinf_cli.client.transport import Transport, segment
from rinf_cli.client.types import (
    AlertOptions,
    InboxAlert,
    Subscription,
    SubscriptionChanges,
    SubscriptionOptions,
)


class AlertCalls(Transport):
    def subscribe(self, **options: Unpack[SubscriptionOptions]) -> Subscription:
        """Create a subscription. Only this answer has the secret that signs a webhook's messages."""
        return cast(Subscription, self._send_json("POST", "/subscriptions", options))

    def subscriptions(self) -> Listing[Subscription]:
        return self.items("/subscriptions")

    def edit_subscription(self, id: str, **changes: Unpack[SubscriptionChanges]) -> Subscription:
        """Replace what is given. None removes the name or the channels."""
        return cast(Subscription, self._send_json("PATCH", f"/subscriptions/{segment(id)}", changes))

    def unsubscribe(self, id: str) -> None:
        self.request("DELETE", f"/subscriptions/{segment(id)}")

    def alerts(self, **options: Unpack[AlertOptions]) -> Listing[InboxAlert]:
        """Return your organisation's alerts, newest first."""
        return self.items("/alerts", **options)

    def acknowledge(self, alert: str) -> None:
        self.request("POST", f"/alerts/{segment(alert)}/acknowledgement")
