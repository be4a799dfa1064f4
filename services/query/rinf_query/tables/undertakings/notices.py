"""Raises an alert from the query service. Its text stays in the database, and an event tells notify of it."""

from uuid import UUID, uuid5

from rinf_chassis.db.database import Connection
from rinf_chassis.kafka import Outbox
from rinf_contracts.alerts import Alert
from rinf_contracts.events import Event, NoticeIssued, Topic

# The alerts themselves are in notify's schema. A notice is needed only until notify has read it.
_STORE = """
    WITH expired AS (DELETE FROM notices WHERE created_at < now() - interval '90 days')
    INSERT INTO notices (id, alert) VALUES ($1, $2) ON CONFLICT DO NOTHING RETURNING true
"""


async def issue_notice(
    connection: Connection, outbox: Outbox, organisation: UUID | None, alert: Alert
) -> None:
    """Raise the alert once the transaction commits; then call `outbox.wake`. A repeated id raises nothing.

    Without an organisation, it goes to the managers of the alert's dataset. Its `link` is a path under the API.
    """
    if await connection.fetchval(_STORE, alert.id, alert.model_dump(mode="json")):
        data = NoticeIssued(id=alert.id, organisation=organisation, dataset=alert.dataset)
        # Not the alert's own id, which the event on a route's verdict may have.
        id = uuid5(alert.id, "notice").hex
        event = Event.of(data, source="/query", subject=str(organisation or alert.dataset), id=id)
        await outbox.add(connection, Topic.VERDICTS, [event])
