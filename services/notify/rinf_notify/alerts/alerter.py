"""Builds one alert for each subscription that a change set matches."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial
from typing import NamedTuple, TypeVar
from uuid import UUID, uuid5

from rinf_chassis.db.database import Database
from rinf_chassis.kafka import Writer
from rinf_chassis.service.app import API
from rinf_chassis.telemetry.setup import current_trace_id
from rinf_contracts.alerts import Alert, AlertKind
from rinf_contracts.events import Event
from rinf_notify.alerts.store import AddressedAlert
from rinf_notify.changes import gazetteer
from rinf_notify.changes.model import ChangeSet, MatchableChange
from rinf_notify.changes.reader import DecisionContent
from rinf_notify.changes.store import store_change_set
from rinf_notify.matching import summary
from rinf_notify.matching.filters import Filter
from rinf_notify.matching.index import Candidate, SubscriptionIndex, positions_by_key

Result = TypeVar("Result")
_INLINE_STEPS = 100


class Matched(NamedTuple):
    addressed: AddressedAlert
    filter: Filter


@dataclass(frozen=True)
class Alerter:
    index: SubscriptionIndex
    public_url: str
    mark_saved_routes: Callable[[ChangeSet], Awaitable[None]] | None = None

    async def match(self, change_set: ChangeSet, submission: UUID | None = None) -> list[Matched]:
        """Return an alert for each subscription that matches. The caller refreshes the index first."""
        await self.mark_followed_routes(change_set)
        size = len(change_set.changes)
        positions = await _offload(partial(positions_by_key, change_set), size)
        candidates = self.index.candidates(positions, change_set.created_at)
        return await _offload(
            partial(self._alerts, change_set, submission, candidates), size * len(candidates)
        )

    async def mark_followed_routes(self, change_set: ChangeSet) -> None:
        """Tag each change with the saved routes that it lies on, if any subscription follows one."""
        if self.mark_saved_routes and self.index.following_routes:
            await self.mark_saved_routes(change_set)

    def _alerts(
        self, change_set: ChangeSet, submission: UUID | None, candidates: Sequence[Candidate]
    ) -> list[Matched]:
        trace_id, matched = current_trace_id(), []
        for candidate in candidates:
            if not (matches := candidate.matches(change_set)):
                continue
            subscription, counts = candidate.subscription, summary.counts(matches)
            id = uuid5(subscription.id, str(change_set.id))
            alert = Alert(
                id=id,
                kind=AlertKind.TAKES_EFFECT if change_set.takes_effect else AlertKind.CHANGE,
                subscription=subscription.id,
                dataset=change_set.dataset,
                version=change_set.version,
                submission=submission,
                day=change_set.day if change_set.takes_effect else None,
                created_at=datetime.now(UTC),
                summary=summary.summary(change_set, matches),
                changes=counts,
                lines=summary.first_lines(change_set, matches),
                link=f"{self.public_url.rstrip('/')}{API}/alerts/{id}/changes",
                trace_id=trace_id,
            )
            addressed = AddressedAlert(subscription.organisation, alert)
            matched.append(Matched(addressed, subscription.matcher.filter))
        return matched


async def unversioned_change_set(
    database: Database, event: Event, id: UUID, dataset: str, changes: list[MatchableChange]
) -> ChangeSet:
    """Wrap changes that make no dataset version, such as a speed restriction's, so that filters can match them."""
    return ChangeSet(
        id=id,
        dataset=dataset,
        country=await gazetteer.locate(database.look_up, dataset, changes, DecisionContent()),
        version=0,
        takes_effect=False,
        day=event.time.date(),
        created_at=event.time,
        changes=changes,
    )


async def store_matches(
    connection: Writer, change_set: ChangeSet, matched: Sequence[Matched]
) -> list[AddressedAlert]:
    """Store the change set and filters that the alerts link to, and return the alerts for raising."""
    await store_change_set(connection, change_set)
    if matched:
        await connection.executemany(
            "INSERT INTO alert_filters VALUES ($1, $2, $3) ON CONFLICT DO NOTHING",
            [(addressed.alert.id, change_set.id, filter.stored()) for addressed, filter in matched],
        )
    return [each.addressed for each in matched]


async def _offload(job: Callable[[], Result], steps: int) -> Result:
    """Run the job in a thread, unless it is too small to block the event loop."""
    return job() if steps <= _INLINE_STEPS else await asyncio.to_thread(job)
