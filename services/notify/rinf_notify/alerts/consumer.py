"""Raises each decision's alerts, in one transaction with the consumer's position."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cached_property, partial

from rinf_chassis.db.batcher import Batcher
from rinf_chassis.db.database import Database
from rinf_chassis.kafka import Delivery
from rinf_chassis.workers import Workers
from rinf_contracts.events import (
    Decision,
    LayoutDecided,
    RestrictionDecided,
    ReviewRecorded,
    SubmissionHeld,
    SubmissionPublished,
)
from rinf_contracts.layout_decisions import read_payload
from rinf_notify.alerts.alerter import Alerter, store_matches
from rinf_notify.alerts.confirmations import confirmation_alerts
from rinf_notify.alerts.etcs_layouts import layout_alerts
from rinf_notify.alerts.restrictions import restriction_alerts
from rinf_notify.alerts.reviews import review_alerts
from rinf_notify.alerts.store import raise_alerts
from rinf_notify.alerts.undone_updates import with_undone_updates
from rinf_notify.alerts.upcoming import UpcomingAlerter, store_upcoming
from rinf_notify.alerts.wait_for_projection import ProjectionWaiter
from rinf_notify.changes import gazetteer
from rinf_notify.changes.model import ChangeSet
from rinf_notify.changes.reader import DecisionContent, read_decision
from rinf_notify.changes.successions import store_successions

_INLINE_BYTES = 256 * 1024


@dataclass(frozen=True)
class DecisionHandler:
    database: Database
    workers: Workers
    alerter: Alerter
    calendar: UpcomingAlerter
    projection: ProjectionWaiter
    retention: timedelta

    async def handle(self, delivery: Delivery) -> None:
        decision = delivery.event.data
        if isinstance(decision, SubmissionPublished):
            await self._on_published(delivery, decision)
        elif isinstance(decision, RestrictionDecided) and not delivery.is_replay:
            await self._on_restriction_decided(delivery, decision)
        elif isinstance(decision, LayoutDecided) and not delivery.is_replay:
            await self._on_layout_decided(delivery, decision)
        elif isinstance(decision, SubmissionHeld | ReviewRecorded) and not delivery.is_replay:
            alerts = await review_alerts(self.database, delivery.event, decision)
            async with delivery.writes() as connection:
                await raise_alerts(connection, alerts)
        elif isinstance(decision, Decision) and not delivery.is_replay:
            content = await self._read(delivery, decision, compared=False)
            await self.projection.wait_for(decision)
            alerts = confirmation_alerts(delivery.event, decision, content.findings)
            async with delivery.writes() as connection:
                await raise_alerts(connection, alerts)

    async def _on_published(self, delivery: Delivery, decision: SubmissionPublished) -> None:
        event, dataset, is_live = delivery.event, decision.submission.dataset, not delivery.is_replay
        if is_live:
            # What fell due before this version must be raised before the version replaces it.
            await self.calendar.raise_due(event.time.astimezone(UTC).date(), dataset)
            await self.refresh_index()
        content = await self._read(delivery, decision, compared=self._needs_diff(delivery, decision))
        change_set = await self._change_set(decision, event.time, content) if content.changes else None
        matched = (
            await self.alerter.match(change_set, decision.submission.id) if change_set and is_live else []
        )
        confirmations = []
        if is_live:
            await self.projection.wait_for(decision)
            confirmations = confirmation_alerts(event, decision, content.findings)
            confirmations = await with_undone_updates(
                self.database, event, decision, content.undone, confirmations
            )
        async with delivery.writes() as connection:
            await store_upcoming(connection, dataset, decision.version, content)
            await gazetteer.store_places(connection, dataset, content)
            await store_successions(connection, dataset, decision.version, decision.successions)
            alerts = await store_matches(connection, change_set, matched) if change_set else []
            if is_live:
                await raise_alerts(connection, [*confirmations, *alerts])

    async def _on_restriction_decided(self, delivery: Delivery, decided: RestrictionDecided) -> None:
        await self.refresh_index()
        alerts = await restriction_alerts(self.database, self.alerter, delivery.event, decided)
        await self.projection.wait_for_restriction(decided.decision)
        async with delivery.writes() as connection:
            await raise_alerts(connection, alerts)

    async def _on_layout_decided(self, delivery: Delivery, decided: LayoutDecided) -> None:
        payload, alerts = read_payload(decided.parcel, await delivery.chunks()), []
        if not decided.submission.options.dry_run:
            await self.refresh_index()
            alerts = await layout_alerts(self.database, self.alerter, delivery.event, decided, payload)
            await self.projection.wait_for(decided)
        async with delivery.writes() as connection:
            await raise_alerts(connection, alerts)

    async def refresh_index(self) -> None:
        await self._shared_refresh(None)

    @cached_property
    def _shared_refresh(self) -> Batcher[None, None]:
        async def refresh(callers: list[None]) -> list[None]:
            async with self.database.pool.acquire() as connection:
                await self.alerter.index.refresh(connection)
            return callers

        return Batcher(refresh)

    def _needs_diff(self, delivery: Delivery, decision: SubmissionPublished) -> bool:
        """Decide whether to diff a version. Previews need recent ones; only a subscriber needs a first one."""
        if decision.version == 1:
            return not delivery.is_replay and self.alerter.index.may_concern(decision.submission.dataset)
        return not delivery.is_replay or delivery.event.time > datetime.now(UTC) - self.retention

    async def _read(self, delivery: Delivery, decision: Decision, *, compared: bool) -> DecisionContent:
        # In a replay, the days that have passed since raise no alerts either.
        time = datetime.now(UTC) if delivery.is_replay else delivery.event.time.astimezone(UTC)
        job = partial(read_decision, decision, await delivery.chunks(), time.date(), compared=compared)
        return job() if decision.parcel.size <= _INLINE_BYTES else await self.workers.run(job)

    async def _change_set(
        self, decision: SubmissionPublished, time: datetime, content: DecisionContent
    ) -> ChangeSet:
        dataset = decision.submission.dataset
        country = await gazetteer.locate(self.database.look_up, dataset, content.changes, content)
        return ChangeSet(
            id=decision.submission.id,
            dataset=dataset,
            country=content.country or country,
            version=decision.version,
            takes_effect=False,
            day=time.astimezone(UTC).date(),
            created_at=time,
            changes=content.changes,
        )
