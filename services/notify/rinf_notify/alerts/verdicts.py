"""Raises an alert for each notice of the query service, which also tells of changed verdicts on saved routes."""

from dataclasses import dataclass
from datetime import UTC, datetime
from uuid import uuid5

from rinf_chassis.db.database import Database
from rinf_chassis.kafka import Delivery
from rinf_chassis.telemetry.setup import current_trace_id
from rinf_contracts.alerts import Alert, AlertKind
from rinf_contracts.events import NoticeIssued, RouteVerdictChanged
from rinf_notify.alerts.lapses import DATASET_MANAGERS
from rinf_notify.alerts.store import AddressedAlert, raise_alerts

# The text names an undertaking's routes and trains, so it is not on the log, from which nothing is deleted.
# The view holds only the verdicts that an earlier release stored.
_NOTICE = "SELECT summary, lines, day, verdict FROM undertakings.route_verdict_notices WHERE id = $1"


@dataclass(frozen=True)
class VerdictHandler:
    database: Database
    api: str

    async def handle(self, delivery: Delivery) -> None:
        changed = delivery.event.data
        if isinstance(changed, NoticeIssued) and not delivery.is_replay:
            await self._raise_notice(delivery, changed)
        if not isinstance(changed, RouteVerdictChanged) or delivery.is_replay:
            return
        notice = await self.database.pool.fetchrow(_NOTICE, changed.id)
        if notice is None:
            return  # A notice tells of it, or the route has been deleted since.
        alert = Alert(
            id=changed.id,
            kind=AlertKind.ROUTE_VERDICT,
            saved_route=changed.saved_route,
            dataset=changed.dataset,
            version=changed.version,
            created_at=datetime.now(UTC),
            link=f"{self.api}/saved-routes/{changed.saved_route}",
            trace_id=current_trace_id(),
            **notice,
        )
        async with delivery.writes() as connection:
            await raise_alerts(connection, [AddressedAlert(changed.organisation, alert)])

    async def _raise_notice(self, delivery: Delivery, issued: NoticeIssued) -> None:
        pool = self.database.pool
        stored = await pool.fetchval("SELECT alert FROM undertakings.issued_notices WHERE id = $1", issued.id)
        if stored is None:
            return
        link = stored["link"] and f"{self.api}{stored['link']}"
        alert = Alert.model_validate(stored | {"link": link, "trace_id": current_trace_id()})
        if issued.organisation:
            alerts = [AddressedAlert(issued.organisation, alert)]
        else:
            managers = await pool.fetchval(f"{DATASET_MANAGERS} WHERE dataset = $1", issued.dataset, column=2)
            alerts = [
                AddressedAlert(each, alert.model_copy(update={"id": uuid5(each, alert.id.hex)}))
                for each in managers or ()
            ]
        async with delivery.writes() as connection:
            await raise_alerts(connection, alerts)
