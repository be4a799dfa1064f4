"""Stores what the last full file said of the elements in which partial updates stand."""

import asyncio
from collections.abc import Iterable

import msgspec

from rinf_chassis.kafka import Writer
from rinf_contracts.events import Decision, SubmissionUnchanged
from rinf_contracts.parcels import unpack
from rinf_contracts.records import NO_PARTS, compress, encode_identity, read_all_records
from rinf_contracts.standing_updates.values import KeptElement, MergedValue

KeptRow = tuple[str, str, bytes | None, str]

_RESTART = """
    WITH gone AS (DELETE FROM kept_elements WHERE dataset = $1)
    UPDATE datasets SET filed_version = $2, filed_by = $3 WHERE name = $1
"""
_KEEP = "INSERT INTO kept_elements SELECT $1, * FROM unnest($2::text[], $3::text[], $4::bytea[], $5::text[])"


def kept_row(record: KeptElement) -> KeptRow:
    filed = bytes(record.filed)
    traces = msgspec.json.encode(record.traces).decode()
    return (
        record.kind,
        encode_identity(record.identity),
        None if filed == NO_PARTS else compress(filed),
        traces,
    )


async def store_unchanged(connection: Writer, decision: Decision, chunks: list[bytes]) -> None:
    """Note a file that made no version: it may still have caught up with updates, which then stand no more."""
    if isinstance(decision, SubmissionUnchanged) and decision.submission.kind == "dataset":
        rows = await asyncio.to_thread(_rows_of_unchanged, decision, chunks)
        if rows is not None:
            await store_file(connection, decision, rows)


def _rows_of_unchanged(decision: Decision, chunks: list[bytes]) -> list[KeptRow] | None:
    """Return None if no update stood when the file came."""
    rows, is_merged = [], False
    for record in read_all_records(unpack(decision.parcel, chunks)):
        is_merged |= isinstance(record, KeptElement | MergedValue)
        if isinstance(record, KeptElement):
            rows.append(kept_row(record))
    return rows if is_merged else None


async def store_file(connection: Writer, decision: Decision, kept: Iterable[KeptRow]) -> None:
    """Make this file the base of the next merge."""
    submission = decision.submission
    await connection.execute(_RESTART, submission.dataset, decision.version, submission.id)
    if columns := list(zip(*kept, strict=True)):
        await connection.execute(_KEEP, submission.dataset, *columns)
