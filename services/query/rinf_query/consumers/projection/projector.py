"""Applies each decision in one transaction, so that a reader sees a version whole or not at all."""

from datetime import datetime

from rinf_chassis.kafka import Delivery, Writer
from rinf_chassis.workers import Workers
from rinf_contracts.events import (
    Decision,
    DocumentRecorded,
    DocumentWithdrawalRecorded,
    FindingsRechecked,
    LayoutDecided,
    RestrictionDecided,
    ReviewRecorded,
    SubmissionHeld,
    SubmissionPublished,
)
from rinf_contracts.standing_updates.values import MergedValue
from rinf_query.consumers.batches import BatchReader
from rinf_query.consumers.projection.decisions import record_decision
from rinf_query.consumers.projection.documents import confirm_document, project_recheck
from rinf_query.consumers.projection.etcs_layouts import project_layout
from rinf_query.consumers.projection.restrictions import project_restriction
from rinf_query.consumers.projection.reviews import end_wait, project_held, project_review
from rinf_query.consumers.rows import RowBatch, replaces_all_findings, rows_of
from rinf_query.tables.elements.rows import ElementRow
from rinf_query.tables.elements.successions import store_successions
from rinf_query.tables.search import search_rows
from rinf_query.tables.submissions import standing_findings
from rinf_query.tables.submissions.merged_values import store_merged
from rinf_query.tables.submissions.status import decided_status
from rinf_query.tables.topology import rows as topology


class Projector:
    def __init__(self, workers: Workers) -> None:
        self._batches = BatchReader(workers)

    async def handle(self, delivery: Delivery) -> None:
        decision = delivery.event.data
        if isinstance(decision, RestrictionDecided):
            await project_restriction(delivery, decision.decision)
        elif isinstance(decision, LayoutDecided):
            await project_layout(delivery, decision)
        elif isinstance(decision, SubmissionHeld):
            await project_held(delivery, decision)
        elif isinstance(decision, ReviewRecorded):
            await project_review(delivery, decision)
        elif isinstance(decision, FindingsRechecked):
            await project_recheck(delivery, decision)
        elif isinstance(decision, DocumentRecorded):
            await confirm_document(delivery, decision.document.id)
        elif isinstance(decision, DocumentWithdrawalRecorded):
            await confirm_document(delivery, decision.withdrawal.id)
        if not isinstance(decision, Decision):
            return
        dataset, country, groups, stored, placed = decision.submission.dataset, None, 0, 0, 0
        async with self._batches.of(delivery, decision, rows_of) as batches, delivery.writes() as connection:
            standing: list[standing_findings.StandingRow] = []
            merged: list[MergedValue] = []
            async for rows in batches:
                merged += rows.merged
                await _replace_elements(connection, dataset, rows)
                await _add_findings(connection, decision, groups, rows)
                country = rows.country or country
                groups += len(rows.findings)
                stored += len(rows.search_rows)
                placed += len(rows.topology)
                standing += rows.standing
            if replaces_all_findings(decision):
                await standing_findings.replace_all(connection, dataset, decision.version, standing)
            await search_rows.analyse_if_large(connection, stored)
            await topology.analyse_if_large(connection, placed)
            if isinstance(decision, SubmissionPublished):
                await _advance_version(connection, decision, delivery.event.time, country)
                await store_successions(connection, decision)
            if decision.review:
                await end_wait(connection, decision.review)
            status = decided_status(delivery.event, decision)
            status.standing_updates = await store_merged(connection, status.id, merged)
            await record_decision(connection, status, decision.submission, decision.approved_by)


async def _replace_elements(connection: Writer, dataset: str, rows: RowBatch) -> None:
    for kind, identities in rows.replaced.items():
        await connection.execute(
            """
            WITH unlisted AS (
                DELETE FROM findables
                WHERE $2 IN ('operational_point', 'section') AND dataset = $1 AND identity = ANY($3)
            ), unplaced AS (
                DELETE FROM topology WHERE element_kind = $2 AND dataset = $1 AND identity = ANY($3)
            )
            DELETE FROM elements WHERE kind = $2 AND dataset = $1 AND identity = ANY($3)
            """,
            dataset,
            kind,
            identities,
        )
    if rows.elements:
        await connection.copy_records_to_table("elements", records=rows.elements, columns=ElementRow._fields)
    await search_rows.store(connection, rows.search_rows, rows.facts)
    await topology.store(connection, rows.topology)


async def _add_findings(connection: Writer, decision: Decision, first: int, rows: RowBatch) -> None:
    submission = decision.submission
    if rows.findings:
        numbered = [(submission.id, position, *group) for position, group in enumerate(rows.findings, first)]
        await connection.executemany("INSERT INTO findings VALUES ($1, $2, $3, $4)", numbered)
    if rows.rechecked:
        await standing_findings.replace_for_elements(
            connection, submission.dataset, decision.version, rows.rechecked, rows.standing, rows.kept_rules
        )


async def _advance_version(
    connection: Writer, decision: SubmissionPublished, time: datetime, country: str | None
) -> None:
    """Set the dataset's version. Fail on a gap, since going on would publish one that nobody submitted."""
    await connection.execute(
        """
        WITH advanced AS (
            INSERT INTO datasets (name, version, country, counts, published_at, submission)
            VALUES ($1, $2, $3, $4, $5, $6)
            ON CONFLICT (name) DO UPDATE SET
                version = $2, country = coalesce($3, datasets.country), counts = $4, published_at = $5,
                submission = $6
        )
        SELECT log_require($2 = last + 1, format('Version %s of %s follows version %s on the log.', $2, $1, last))
        FROM coalesce((SELECT version FROM datasets WHERE name = $1), 0) last
        """,
        decision.submission.dataset,
        decision.version,
        country,
        decision.counts.model_dump(),
        time,
        decision.submission.id,
    )
