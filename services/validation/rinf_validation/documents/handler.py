"""Records an upload or a withdrawal of a document, and brings the dataset's findings up to date with it."""

import logging
from functools import partial

from rinf_chassis.db.database import Database
from rinf_chassis.kafka import Delivery, Outbox, Writer
from rinf_contracts.documents import document_key
from rinf_contracts.events import (
    DocumentReceived,
    DocumentRecorded,
    DocumentUpload,
    DocumentWithdrawal,
    DocumentWithdrawalRecorded,
    DocumentWithdrawn,
    Event,
    EventData,
    FindingsRechecked,
    Topic,
    with_chunks,
)
from rinf_validation.datasets import state
from rinf_validation.datasets.envelope import time_after
from rinf_validation.datasets.outcome import SubmissionOutcome
from rinf_validation.documents.recheck import DOCUMENT_RULES, recheck_documents
from rinf_validation.jobs import run_or_reject
from rinf_validation.rules.documents import DocumentLanguages
from rinf_validation.workers.runner import JobRunner

_logger = logging.getLogger(__name__)

_INLINE_BYTES = 16 * 1024
_BODIES = """
    SELECT body FROM elements WHERE dataset = $1 AND kind IN ('operational_point', 'section') ORDER BY kind, identity
"""
_WITHDRAW = """
    WITH remaining AS (
        SELECT ARRAY(SELECT unnest(languages) EXCEPT SELECT unnest(coalesce(nullif($3::text[], '{}'), languages))
            ORDER BY 1) AS kept
        FROM documents WHERE (dataset, key) = ($1, $2)
    ), reduced AS (
        UPDATE documents SET languages = kept FROM remaining WHERE (dataset, key) = ($1, $2) AND kept <> '{}'
    )
    DELETE FROM documents USING remaining WHERE (dataset, key) = ($1, $2) AND kept = '{}'
"""


async def record_document(
    database: Database,
    outbox: Outbox,
    runner: JobRunner,
    delivery: Delivery,
    received: DocumentReceived | DocumentWithdrawn,
) -> None:
    """Emit the findings, and then the record of the change, from which alone the tables are rebuilt."""
    change: DocumentUpload | DocumentWithdrawal
    recorded: EventData
    if isinstance(received, DocumentReceived):
        change = received.document
        recorded = DocumentRecorded(document=change, sha256=received.parcel.sha256)
    else:
        change = received.withdrawal
        recorded = DocumentWithdrawalRecorded(withdrawal=change)
    closing = Event.of(recorded, source="/validation", subject=change.dataset, id=f"{change.id}-recorded")
    rechecked = await _recheck(database, runner, change)
    async with delivery.writes() as connection:
        if isinstance(change, DocumentUpload):
            await state.store_document(connection, change)
        else:
            await store_withdrawal(connection, change)
        await outbox.add(connection, Topic.CHANGES, [*rechecked, closing])
    outbox.wake()


async def store_withdrawal(connection: Writer, withdrawal: DocumentWithdrawal) -> None:
    await connection.execute(
        _WITHDRAW, withdrawal.dataset, document_key(withdrawal.reference), withdrawal.languages
    )


def documents_after(
    before: DocumentLanguages, change: DocumentUpload | DocumentWithdrawal
) -> DocumentLanguages:
    key = document_key(change.reference)
    held = set(before.get(key, ()))
    if isinstance(change, DocumentUpload):
        held |= set(change.languages)
    else:
        held -= set(change.languages or held)
    return {name: languages for name, languages in {**before, key: held}.items() if languages}


async def _recheck(
    database: Database, runner: JobRunner, change: DocumentUpload | DocumentWithdrawal
) -> list[Event]:
    if (head := await state.load_head(database, change.dataset)) is None:
        return []
    bodies = [body for (body,) in await database.pool.fetch(_BODIES, change.dataset)]
    job, size = (
        partial(recheck_documents, bodies, documents_after(head.documents, change)),
        sum(map(len, bodies)),
    )
    packed = run_or_reject(job) if size <= _INLINE_BYTES else await runner.run_for(change.id, job, size)
    if isinstance(packed, SubmissionOutcome):
        _logger.error("The findings of %s could not be renewed after document %s", change.dataset, change.id)
        return []
    parcel, chunks = packed
    event = Event.of(
        FindingsRechecked(dataset=change.dataset, rules=DOCUMENT_RULES, parcel=parcel),
        source="/validation",
        subject=change.dataset,
        id=f"{change.id}-rechecked",
        time=time_after(head.published_at),
    )
    return list(with_chunks(event, parcel, chunks))
