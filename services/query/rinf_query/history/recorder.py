"""Records each decision in one transaction. Rows are closed, never overwritten."""

from collections.abc import AsyncIterator, Callable
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from typing import TypeVar

from rinf_chassis.database import Connection
from rinf_chassis.log import Delivery
from rinf_chassis.log.delivery import Handler
from rinf_chassis.workers import Workers
from rinf_contracts.differences.views import DifferenceSummary
from rinf_contracts.events import Decision, SubmissionChecked, SubmissionPublished, SubmissionUnchanged
from rinf_contracts.records import encode_identity
from rinf_query.element_rows import ElementRow
from rinf_query.history import change_rows
from rinf_query.history.change_rows import ChangeRow, changes_in
from rinf_query.projection.projector import MissingVersion
from rinf_query.projection.rows import Rows, rows_of
from rinf_query.quality.standing import WHOLE_NETWORK_RULES, StandingRow, unpadded
from rinf_query.schemas import RECORDED
from rinf_query.search import findables

Result = TypeVar("Result")
_INLINE_BYTES = 256 * 1024


@asynccontextmanager
async def history_handler() -> AsyncIterator[Handler]:
    """The handler of `Topic.CHANGES`. It writes to the schema of whichever consumer runs it."""
    async with AsyncExitStack() as stack:
        # Not entered, so that no process starts before a large decision needs one.
        workers = Workers(2, preload=change_rows.__name__, niceness=3)
        stack.push_async_exit(workers)
        yield _Recorder(workers).handle


@dataclass(frozen=True)
class _Recorder:
    workers: Workers

    async def handle(self, delivery: Delivery) -> None:
        decision = delivery.event.data
        if not isinstance(decision, SubmissionPublished | SubmissionUnchanged | SubmissionChecked):
            return
        chunks, time = await delivery.chunks(), delivery.event.time
        changes = await self._run(changes_in, decision, chunks)
        is_dry_run = isinstance(decision, SubmissionChecked)
        rows = Rows() if is_dry_run else await self._run(rows_of, decision, chunks)
        async with delivery.transaction() as connection:
            if isinstance(decision, SubmissionPublished):
                time = await _add_version(connection, decision, time, rows.country, changes)
                await _replace_elements(connection, decision, time, rows)
            if is_dry_run:
                await connection.execute("INSERT INTO dry_runs VALUES ($1, $2)", decision.submission.id, time)
            await _add_changes(connection, decision, changes)
            await _replace_findings(connection, decision.submission.dataset, time, rows)
            await connection.execute("SELECT pg_notify($1, $2)", RECORDED, decision.submission.dataset)

    async def _run(
        self, read: Callable[[Decision, list[bytes]], Result], decision: Decision, chunks: list[bytes]
    ) -> Result:
        job = partial(read, decision, chunks)
        return job() if decision.parcel.size <= _INLINE_BYTES else await self.workers.run(job)


async def _add_version(
    connection: Connection,
    decision: SubmissionPublished,
    time: datetime,
    country: str | None,
    changes: list[ChangeRow],
) -> datetime:
    """When it became known: never before the version that it follows, even if a clock was set back."""
    submission = decision.submission
    previous = await connection.fetchrow(
        """
        UPDATE versions SET known_until = greatest(known_from, $3) WHERE dataset = $1 AND version = $2
        RETURNING known_until, country
        """,
        submission.dataset,
        decision.version - 1,
        time,
    )
    if previous:
        time, country = previous["known_until"], country or previous["country"]
    elif decision.version != 1:
        raise MissingVersion(f"The log lacks version {decision.version - 1} of {submission.dataset}.")
    await connection.execute(
        """
        INSERT INTO versions
            (dataset, version, known_from, submission, organisation, kind, comment, country, counts, summary)
        VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10)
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
        DifferenceSummary.of((row.kind, row.change) for row in changes).model_dump(),
    )
    return time


async def _replace_elements(
    connection: Connection, decision: SubmissionPublished, time: datetime, rows: Rows
) -> None:
    await connection.execute(
        """
        WITH unlisted AS (
            UPDATE findables SET until_version = $2, known_until = $3
            WHERE dataset = $1 AND until_version IS NULL AND identity = ANY(ARRAY(
                SELECT identity FROM unnest($4::text[], $5::text[]) gone (kind, identity)
                WHERE kind IN ('operational_point', 'section')
            ))
        )
        UPDATE elements SET until_version = $2, known_until = $3
        WHERE dataset = $1 AND until_version IS NULL
            AND (kind, identity) IN (SELECT * FROM unnest($4::text[], $5::text[]))
        """,
        decision.submission.dataset,
        decision.version,
        time,
        [kind for kind, _ in rows.replaced],
        [identity for _, identity in rows.replaced],
    )
    await connection.copy_records_to_table(
        "elements",
        records=[(*row, time) for row in rows.elements],
        columns=(*ElementRow._fields, "known_from"),
    )
    await findables.store(connection, rows.findables, rows.facts, known_from=time)


async def _add_changes(connection: Connection, decision: Decision, changes: list[ChangeRow]) -> None:
    version = decision.version if isinstance(decision, SubmissionPublished) else None
    await connection.copy_records_to_table(
        "changes",
        records=[(decision.submission.id, decision.submission.dataset, version, *row) for row in changes],
        columns=("submission", "dataset", "version", *ChangeRow._fields),
    )


async def _replace_findings(connection: Connection, dataset: str, time: datetime, rows: Rows) -> None:
    """Close the findings that the projection deletes."""
    if rows.standing is None:
        return
    closing = "UPDATE standing_findings f SET known_until = $2 WHERE dataset = $1 AND known_until IS NULL"
    standing = rows.standing
    if rows.rechecked:
        identities = {encode_identity(identity) for identity in rows.rechecked}
        standing = [row for row in standing if row.identity in identities]
        await connection.execute(
            f"""
            {closing} AND unpadded = ANY($3) AND identity = ANY($4) AND (
                rule <> ALL($5) OR NOT EXISTS (
                    SELECT FROM elements e
                    WHERE kind IN ('operational_point', 'section') AND e.dataset = $1
                        AND e.identity = f.identity AND until_version IS NULL
                )
            )
            """,
            dataset,
            time,
            [unpadded(identity) for identity in rows.rechecked],
            list(identities),
            WHOLE_NETWORK_RULES,
        )
    else:
        await connection.execute(closing, dataset, time)
    await connection.copy_records_to_table(
        "standing_findings",
        records=[(*row, time) for row in standing],
        columns=(*StandingRow._fields, "known_from"),
    )
