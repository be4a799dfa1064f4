"""Records each decision in one transaction. Rows are closed, never overwritten."""

from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from datetime import datetime
from functools import partial

from rinf_chassis.kafka import Delivery, Writer
from rinf_chassis.kafka.consuming.delivery import Handler
from rinf_chassis.workers import Workers
from rinf_contracts.differences.views import DifferenceSummary
from rinf_contracts.events import (
    Decision,
    FindingsRechecked,
    SubmissionChecked,
    SubmissionPublished,
    SubmissionUnchanged,
)
from rinf_contracts.records import encode_identity
from rinf_query.consumers.batches import BatchReader
from rinf_query.consumers.history.rechecks import record_recheck
from rinf_query.consumers.rows import RowBatch, replaces_all_findings, rows_of
from rinf_query.tables.elements.rows import ElementRow
from rinf_query.tables.history.availability import DRY_RUN_RETENTION, changes_kept_until
from rinf_query.tables.history.change_rows import ChangeRow, changes_in
from rinf_query.tables.schemas import ANY_DATASET, RECORDED
from rinf_query.tables.search import search_rows
from rinf_query.tables.submissions.standing_findings import (
    HISTORY_COLUMNS,
    element_keys,
    unpadded,
)
from rinf_query.tables.topology import rows as topology

_CLOSE_FINDINGS = "UPDATE standing_findings f SET known_until = $2 WHERE dataset = $1 AND known_until IS NULL"


@asynccontextmanager
async def history_handler() -> AsyncIterator[Handler]:
    """Yield the handler of `Topic.CHANGES`. It writes to the schema of whichever consumer runs it."""
    async with AsyncExitStack() as stack:
        # Not entered, so that no process starts before a large decision needs one. The low priority lets the
        # projection, which readers wait for, go first.
        workers = Workers(2, preload=__name__, niceness=5)
        stack.push_async_exit(workers)
        yield partial(_record, BatchReader(workers))


def _read_batch(decision: Decision, batch: bytes) -> tuple[RowBatch, list[ChangeRow]]:
    rows = RowBatch() if isinstance(decision, SubmissionChecked) else rows_of(decision, batch)
    return rows, changes_in(batch)


async def _record(reader: BatchReader, delivery: Delivery) -> None:
    decision = delivery.event.data
    if isinstance(decision, FindingsRechecked):
        await record_recheck(delivery, decision)
    if not isinstance(decision, SubmissionPublished | SubmissionUnchanged | SubmissionChecked):
        return
    dataset, time, country = decision.submission.dataset, delivery.event.time, None
    kinds: list[tuple[str, str]] = []
    stored = placed = 0
    async with reader.of(delivery, decision, _read_batch) as batches, delivery.writes() as connection:
        if isinstance(decision, SubmissionChecked):
            kept_from = changes_kept_until(decision.submission.options, time) - DRY_RUN_RETENTION
            await connection.execute(
                "INSERT INTO dry_runs VALUES ($1, $2)", decision.submission.id, kept_from
            )
        if replaces_all_findings(decision):
            await connection.execute(_CLOSE_FINDINGS, dataset, time)
        async for rows, changes in batches:
            await _replace_elements(connection, decision, time, rows)
            await _add_changes(connection, decision, changes)
            await _replace_findings(connection, dataset, time, rows)
            country = rows.country or country
            kinds += [(row.kind, row.change) for row in changes]
            stored += len(rows.search_rows)
            placed += len(rows.topology)
        await search_rows.analyse_if_large(connection, stored)
        await topology.analyse_if_large(connection, placed)
        if isinstance(decision, SubmissionPublished):
            await _add_version(connection, decision, time, country, DifferenceSummary.of(kinds))
        await connection.execute(
            "SELECT pg_notify($1, $2), pg_notify($1, $3)", RECORDED, dataset, ANY_DATASET
        )


async def _add_version(
    connection: Writer,
    decision: SubmissionPublished,
    time: datetime,
    country: str | None,
    summary: DifferenceSummary,
) -> None:
    """Add a version and close the previous one. Validation never dates a version before its predecessor."""
    submission = decision.submission
    await connection.execute(
        """
        WITH previous AS (
            UPDATE versions SET known_until = $3 WHERE dataset = $1 AND version = $2::integer - 1 RETURNING country
        ), added AS (
            INSERT INTO versions
                (dataset, version, known_from, submission, organisation, kind, comment, country, counts, summary)
            VALUES ($1, $2, $3, $4, $5, $6, $7, coalesce($8, (TABLE previous)), $9, $10)
        )
        SELECT log_require($2 = 1 OR EXISTS (TABLE previous), format('The log lacks version %s of %s.', $2 - 1, $1))
        """,
        submission.dataset,
        decision.version,
        time,
        submission.id,
        submission.submitter.organisation,
        submission.kind,
        decision.comment,
        country,
        decision.counts.model_dump(),
        summary.model_dump(),
    )


async def _replace_elements(connection: Writer, decision: Decision, time: datetime, rows: RowBatch) -> None:
    for kind, identities in rows.replaced.items():
        await connection.execute(
            """
            WITH unlisted AS (
                UPDATE findables SET until_version = $2, known_until = $3
                WHERE $4 IN ('operational_point', 'section')
                    AND dataset = $1 AND until_version IS NULL AND identity = ANY($5)
            ), unplaced AS (
                UPDATE topology SET until_version = $2, known_until = $3
                WHERE element_kind = $4 AND dataset = $1 AND identity = ANY($5) AND until_version IS NULL
            )
            UPDATE elements SET until_version = $2, known_until = $3
            WHERE kind = $4 AND dataset = $1 AND identity = ANY($5) AND until_version IS NULL
            """,
            decision.submission.dataset,
            decision.version,
            time,
            kind,
            identities,
        )
    if rows.elements:
        await connection.copy_records_to_table(
            "elements",
            records=[(*row, time) for row in rows.elements],
            columns=(*ElementRow._fields, "known_from"),
        )
    await search_rows.store(connection, rows.search_rows, rows.facts, known_from=time)
    await topology.store(connection, rows.topology, known_from=time)


async def _add_changes(connection: Writer, decision: Decision, changes: list[ChangeRow]) -> None:
    version = decision.version if isinstance(decision, SubmissionPublished) else None
    await connection.copy_records_to_table(
        "changes",
        records=[(decision.submission.id, decision.submission.dataset, version, *row) for row in changes],
        columns=("submission", "dataset", "version", *ChangeRow._fields),
    )


async def _replace_findings(connection: Writer, dataset: str, time: datetime, rows: RowBatch) -> None:
    """Close the findings that the projection deletes, and add the new ones."""
    standing = rows.standing
    if rows.rechecked:
        identities = {encode_identity(identity) for identity in rows.rechecked}
        standing = [row for row in standing if row.identity in identities]
        await connection.execute(
            f"""
            {_CLOSE_FINDINGS} AND unpadded = ANY($3) AND identity = ANY($4) AND (
                rule <> ALL($5) OR identity NOT IN (
                    SELECT named FROM unnest($6::text[], $7::text[], $8::text[]) AS rechecked (named, kind, key)
                    JOIN elements e ON e.kind = rechecked.kind AND e.dataset = $1 AND e.identity = key
                    WHERE until_version IS NULL
                )
            )
            """,
            dataset,
            time,
            [unpadded(identity) for identity in rows.rechecked],
            list(identities),
            rows.kept_rules,
            *element_keys(rows.rechecked),
        )
    if not standing:
        return
    await connection.copy_records_to_table(
        "standing_findings",
        records=[(*row[: len(HISTORY_COLUMNS)], time) for row in standing],
        columns=(*HISTORY_COLUMNS, "known_from"),
    )
