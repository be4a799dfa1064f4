"""Gives each changed verdict its one alert."""

from dataclasses import dataclass
from datetime import UTC, datetime

from rinf_chassis.db.database import Database
from rinf_chassis.kafka import Delivery
from rinf_chassis.telemetry.setup import current_trace_id
from rinf_contracts.alerts import Alert, AlertKind
from rinf_contracts.events import RouteVerdictChanged
from rinf_notify.alerts.store import Addressed, raise_alerts

# The words name an undertaking's routes and trains, so they are not on the log, which forgets nothing.
_WORDS = "SELECT summary, lines, day, verdict FROM undertakings.route_verdict_notices WHERE id = $1"


@dataclass(frozen=True)
class VerdictHandler:
    database: Database
    api: str

    async def handle(self, delivery: Delivery) -> None:
        changed = delivery.event.data
        if not isinstance(changed, RouteVerdictChanged) or delivery.is_replay:
            return
        words = await self.database.pool.fetchrow(_WORDS, changed.id)
        if words is None:
            return  # The route has been deleted since.
        alert = Alert(
            id=changed.id,
            kind=AlertKind.ROUTE_VERDICT,
            saved_route=changed.saved_route,
            dataset=changed.dataset,
            version=changed.version,
            created_at=datetime.now(UTC),
            link=f"{self.api}/saved-routes/{changed.saved_route}",
            trace_id=current_trace_id(),
            **words,
        )
        async with delivery.writes() as connection:
            await raise_alerts(connection, [Addressed(changed.organisation, alert)])
