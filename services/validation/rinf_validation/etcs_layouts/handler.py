"""Stores and emits one decision for each submitted layout, in the order of its dataset."""

from collections.abc import Awaitable, Callable
from datetime import datetime
from functools import partial

from rinf_chassis.db.database import Database
from rinf_chassis.kafka import Delivery, Outbox, Writer
from rinf_chassis.telemetry.metrics import DECISIONS
from rinf_contracts.events import LayoutDecided, LayoutReceived, Topic, with_chunks
from rinf_contracts.findings import FindingGroup
from rinf_contracts.layout_decisions import read_payload
from rinf_contracts.parcels import unpack
from rinf_contracts.records import compress, read_records
from rinf_validation.datasets.envelope import decision_event, time_after
from rinf_validation.datasets.outcome import SubmissionOutcome
from rinf_validation.etcs_layouts.decision import LayoutOutcome, decide, reject

InWorker = Callable[[Callable[[], LayoutOutcome], int], Awaitable[LayoutOutcome | SubmissionOutcome]]


async def decide_layout(
    database: Database, outbox: Outbox, in_worker: InWorker, delivery: Delivery, received: LayoutReceived
) -> None:
    submission = received.submission
    query = "SELECT version, published_at, body FROM layouts WHERE dataset = $1 AND layout = $2"
    row = await database.pool.fetchrow(query, submission.dataset, submission.layout)
    version, published_at, stored = row or (None, None, None)
    verdict = await in_worker(
        partial(decide, received, await delivery.chunks(), stored), received.parcel.size
    )
    if isinstance(verdict, SubmissionOutcome):  # The job crashed.
        records = read_records(unpack(verdict.parcel, verdict.chunks))
        verdict = reject([record for record in records if isinstance(record, FindingGroup)])
    now = time_after(published_at)
    decided = LayoutDecided(
        submission=submission,
        status=verdict.status,
        version=(version or 0) + 1 if verdict.status == "published" else version,
        title=verdict.title,
        changes=verdict.changes,
        findings=verdict.findings,
        parcel=verdict.parcel,
    )
    closing = decision_event(decided, on=submission.id, dataset=submission.dataset, time=now)
    async with delivery.writes() as connection:
        await store_layout(connection, decided, now, verdict.chunks)
        await outbox.add(connection, Topic.CHANGES, with_chunks(closing, verdict.parcel, verdict.chunks))
    outbox.wake()
    DECISIONS.labels(verdict.status).inc()


async def store_layout(
    connection: Writer, decided: LayoutDecided, time: datetime, chunks: list[bytes]
) -> None:
    if decided.status == "published":
        await connection.execute(
            """
            INSERT INTO layouts VALUES ($1, $2, $3, $4, $5)
            ON CONFLICT (dataset, layout) DO UPDATE SET version = $3, published_at = $4, body = $5
            """,
            decided.submission.dataset,
            decided.layout,
            decided.version,
            time,
            compress(read_payload(decided.parcel, chunks).text.encode()),
        )
