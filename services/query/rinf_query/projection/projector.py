"""Applies each decision in one transaction, so that a reader sees a version whole or not at all."""

from datetime import datetime

from rinf_chassis.database import Connection
from rinf_chassis.log import Delivery
from rinf_chassis.workers import Workers
from rinf_contracts.events import Decision, SubmissionPublished
from rinf_query.batches import Batches
from rinf_query.element_rows import ElementRow
from rinf_query.projection.rows import Rows, replaces_all_findings, rows_of
from rinf_query.quality import standing
from rinf_query.schemas import DECIDED
from rinf_query.search import findables
from rinf_query.submissions.answers import SubmissionStatus, decided


class MissingVersion(Exception):
    """Going on would publish a dataset that nobody submitted, so the dataset waits."""


class Projector:
    def __init__(self, workers: Workers) -> None:
        self._batches = Batches(workers)

    async def handle(self, delivery: Delivery) -> None:
        decision = delivery.event.data
        if not isinstance(decision, Decision):
            return
        dataset, country, groups, stored = decision.submission.dataset, None, 0, 0
        async with (
            self._batches.of(delivery, decision, rows_of) as batches,
            delivery.transaction() as connection,
        ):
            if replaces_all_findings(decision):
                await standing.clear(connection, dataset)
            async for rows in batches:
                await _replace_elements(connection, dataset, rows)
                await _add_findings(connection, decision, groups, rows)
                country = rows.country or country
                groups += len(rows.findings)
                stored += len(rows.findables)
            await findables.analyse_after(connection, stored)
            if isinstance(decision, SubmissionPublished):
                await _advance(connection, decision, delivery.event.time, country)
            await _record(connection, decided(delivery.event, decision))


async def _replace_elements(connection: Connection, dataset: str, rows: Rows) -> None:
    if rows.replaced:
        await connection.execute(
            """
            WITH unlisted AS (DELETE FROM findables WHERE dataset = $1 AND identity = ANY($3))
            DELETE FROM elements WHERE kind = ANY($2) AND dataset = $1 AND identity = ANY($3)
            """,
            dataset,
            *rows.replaced_kinds_and_identities(),
        )
    if rows.elements:
        await connection.copy_records_to_table("elements", records=rows.elements, columns=ElementRow._fields)
    await findables.store(connection, rows.findables, rows.facts)


async def _add_findings(connection: Connection, decision: Decision, first: int, rows: Rows) -> None:
    submission = decision.submission
    if rows.findings:
        numbered = [(submission.id, position, *group) for position, group in enumerate(rows.findings, first)]
        await connection.executemany("INSERT INTO findings VALUES ($1, $2, $3, $4)", numbered)
    if rows.rechecked:
        await standing.replace_for_elements(connection, submission.dataset, rows.rechecked, rows.standing)
    else:
        await standing.insert(connection, rows.standing)


async def _advance(
    connection: Connection, decision: SubmissionPublished, time: datetime, country: str | None
) -> None:
    dataset = decision.submission.dataset
    previous = await connection.fetchval(
        """
        WITH advanced AS (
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
        country,
        decision.counts.model_dump(),
        time,
        decision.submission.id,
    )
    if decision.version != previous + 1:
        raise MissingVersion(
            f"Version {decision.version} of {dataset} follows version {previous} on the log."
        )


async def _record(connection: Connection, status: SubmissionStatus) -> None:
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
