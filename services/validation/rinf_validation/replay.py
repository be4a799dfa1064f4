"""Restores validation's tables from the decisions on the log, without validating again."""

import asyncio

from rinf_chassis.log import Delivery
from rinf_contracts.events import DocumentRecorded, SubmissionPublished
from rinf_contracts.network import ElementKey
from rinf_contracts.parcels import Parcel, unpack
from rinf_contracts.records import ElementChange, compress, read_records
from rinf_validation import state


async def replay_decision(delivery: Delivery) -> None:
    decision = delivery.event.data
    if isinstance(decision, SubmissionPublished):
        writes = await asyncio.to_thread(_writes, decision.parcel, await delivery.chunks())
        async with delivery.transaction() as connection:
            await state.publish(connection, decision, delivery.event.time, writes)
    elif isinstance(decision, DocumentRecorded):
        async with delivery.transaction() as connection:
            await state.record_document(connection, decision.document)


def _writes(parcel: Parcel, chunks: list[bytes]) -> dict[ElementKey, bytes | None]:
    return {
        record.key: None if record.change == "withdrawn" else compress(bytes(record.after))
        for record in read_records(unpack(parcel, chunks))
        if isinstance(record, ElementChange)
    }
