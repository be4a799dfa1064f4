"""What an organisation gets unasked, and the copies that go to its channels."""

from uuid import UUID, uuid5

from rinf_chassis.database import Connection
from rinf_contracts.alerts import Alert
from rinf_notify.alerts.raising import Addressed

_LISTENING = """
    SELECT id FROM subscriptions
    WHERE organisation = $1 AND topic = 'confirmations' AND NOT paused
        AND (coalesce(filter->'datasets', 'null') IN ('null', '[]') OR filter->'datasets' ? $2)
"""


async def with_copies(connection: Connection, organisation: UUID, alert: Alert) -> list[Addressed]:
    """The alert itself, which the inbox lists, and a copy for each subscription to confirmations."""
    copies = [
        alert.model_copy(update={"id": uuid5(alert.id, str(subscription)), "subscription": subscription})
        for (subscription,) in await connection.fetch(_LISTENING, organisation, alert.dataset)
    ]
    return [Addressed(organisation, each) for each in (alert, *copies)]
