"""Stores the elements of a published decision in batches, so that a large dataset is never whole in memory."""

import asyncio
from collections.abc import Iterator
from datetime import datetime
from itertools import islice

from rinf_chassis.kafka import Writer
from rinf_contracts.events import SubmissionPublished
from rinf_contracts.network import ElementKey
from rinf_contracts.parcels import Parcel, unpack
from rinf_contracts.records import ElementChange, compress, read_all_records
from rinf_contracts.standing_updates.values import KeptElement
from rinf_validation.datasets import given_iris, state
from rinf_validation.datasets.topology_index import IndexColumns, index_columns
from rinf_validation.datasets.updated_elements import KeptRow, kept_row, store_file

_INLINE_BYTES = 256 * 1024
_ELEMENTS_PER_BATCH = 2000


async def publish(
    connection: Writer, decision: SubmissionPublished, time: datetime, chunks: list[bytes]
) -> None:
    iris: set[given_iris.IriRow] = set()
    kept: list[KeptRow] = []
    writes = _element_writes(decision.submission.dataset, decision.parcel, chunks, iris, kept)
    is_small = decision.parcel.size <= _INLINE_BYTES

    def take() -> dict[ElementKey, tuple[bytes | None, IndexColumns]]:
        return dict(islice(writes, _ELEMENTS_PER_BATCH))

    while batch := take() if is_small else await asyncio.to_thread(take):
        await state.store_version(connection, decision, time, batch)
        await given_iris.store(connection, decision.submission.dataset, iris)
        iris.clear()
    if decision.submission.kind == "dataset":
        await store_file(connection, decision, kept)
    if decision.successions:
        steps = [each.model_dump(mode="json") for each in decision.successions]
        query = "INSERT INTO successions VALUES ($1, $2, $3)"
        await connection.execute(query, decision.submission.dataset, decision.version, steps)


def _element_writes(
    dataset: str, parcel: Parcel, chunks: list[bytes], iris: set[given_iris.IriRow], kept: list[KeptRow]
) -> Iterator[tuple[ElementKey, tuple[bytes | None, IndexColumns]]]:
    for record in read_all_records(unpack(parcel, chunks)):
        if isinstance(record, ElementChange):
            body = bytes(record.after)
            iris.update(given_iris.iri_rows(record.key, body))
            stored = None if record.change == "withdrawn" else compress(body)
            yield record.key, (stored, index_columns(dataset, record.key, body))
        elif isinstance(record, KeptElement):
            kept.append(kept_row(record))
