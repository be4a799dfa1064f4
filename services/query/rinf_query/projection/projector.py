"""Applies each decision in one transaction, so that a reader sees a version whole or not at all."""

from dataclasses import dataclass
from datetime import datetime
from functools import partial

from rinf_chassis.database import Connection
from rinf_chassis.log import Delivery
from rinf_chassis.workers import Workers
from rinf_contracts.events import Decision, SubmissionPublished
from rinf_query.element_rows import ElementRow
from rinf_query.projection.rows import Rows, rows_of
from rinf_query.quality import standing
from rinf_query.schemas import DECIDED
from rinf_query.search import findables
from rinf_query.submissions.answers import SubmissionStatus, decided

_INLINE_BYTES = 256 * 1024


class MissingVersion(Exception):
    """Going on would publish a dataset that nobody submitted, so the dataset waits."""


@dataclass(frozen=True)
class Projector:
    workers: Workers

    async def handle(self, delivery: Delivery) -> None:
        decision = delivery.event.data
        if not isinstance(decision, Decision):
            return
        job = partial(rows_of, decision, await delivery.chunks())
        rows = job() if decision.parcel.size <= _INLINE_BYTES else await self.workers.run(job)
        async with delivery.transaction() as connection:
            if isinstance(decision, SubmissionPublished):
                await _publish(connection, decision, delivery.event.time, rows)
            dataset = decision.submission.dataset
            if rows.rechecked:
                await standing.replace_for_elements(connection, dataset, rows.rechecked, rows.standing or [])
            elif rows.standing is not None:
                await standing.replace_all(connection, dataset, rows.standing)
            await _record(connection, decided(delivery.event, decision), rows)


async def _publish(connection: Connection, decision: SubmissionPublished, time: datetime, rows: Rows) -> None:
    dataset = decision.submission.dataset
    previous = await connection.fetchval(
        """
        WITH replaced AS (
            DELETE FROM elements
            WHERE dataset = $1 AND (kind, identity) IN (SELECT * FROM unnest($7::text[], $8::text[]))
        ), unlisted AS (
            DELETE FROM findables WHERE dataset = $1 AND identity = ANY(ARRAY(
                SELECT identity FROM unnest($7::text[], $8::text[]) gone (kind, identity)
                WHERE kind IN ('operational_point', 'section')
            ))
        ), advanced AS (
            INSERT INTO datasets (name, version, country, counts, published_at, submission)
            VALUES ($1, $2, $3, $4, $5, $6)
            ON CONFLICT (name) DO UPDATE SET
                version = $2, country = coalesce($3, datasets.country), counts = $4, published_at = $5,
                submission = $6
        )
        SELECT coalesce((SELECT version FROM datasets WHERE name = $1), 0)
        """,
        dataset,
        decision.version,
        rows.country,
        decision.counts.model_dump(),
        time,
        decision.submission.id,
        [kind for kind, _ in rows.replaced],
        [identity for _, identity in rows.replaced],
    )
    if decision.version != previous + 1:
        raise MissingVersion(
            f"Version {decision.version} of {dataset} follows version {previous} on the log."
        )
    await connection.copy_records_to_table("elements", records=rows.elements, columns=ElementRow._fields)
    await findables.store(connection, rows.findables, rows.facts)


async def _record(connection: Connection, status: SubmissionStatus, rows: Rows) -> None:
    if rows.findings:
        await connection.executemany("INSERT INTO findings VALUES ($1, $2, $3, $4)", rows.findings)
    await connection.execute(
        """
        WITH decision AS (
            INSERT INTO decisions (id, dataset, organisation, status, version, decided_at, answer)
            VALUES ($1, $2, $3, $4, $5, $6, $7)
        )
        SELECT pg_notify($8, $1::uuid::text)
        """,
        status.id,
        status.dataset,
        status.organisation,
        status.status,
        status.version,
        status.decided_at,
        status.model_dump(mode="json"),
        DECIDED,
    )
