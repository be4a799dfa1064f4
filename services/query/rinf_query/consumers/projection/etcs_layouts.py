"""Writes decisions on ETCS layouts into the projection."""

import asyncio

from rinf_chassis.kafka import Delivery
from rinf_contracts.etcs.checks import LayoutVersion
from rinf_contracts.events import LayoutDecided
from rinf_contracts.layout_decisions import read_payload
from rinf_contracts.parcels import Parcel
from rinf_contracts.records import compress
from rinf_query.consumers.projection.decisions import record_decision
from rinf_query.tables.submissions.findings import encode_group
from rinf_query.tables.submissions.status import received_status


async def project_layout(delivery: Delivery, decided: LayoutDecided) -> None:
    event, submission = delivery.event, decided.submission
    body, groups = await asyncio.to_thread(_encode_payload, decided.parcel, await delivery.chunks())
    status = received_status(submission, event.trace_id)
    status.status, status.version = decided.status, decided.version
    status.findings, status.decided_at = decided.findings, event.time
    async with delivery.writes() as connection:
        if groups:
            numbered = [(submission.id, position, *group) for position, group in enumerate(groups)]
            await connection.executemany("INSERT INTO findings VALUES ($1, $2, $3, $4)", numbered)
        if decided.status == "published" and decided.version:
            version = LayoutVersion(
                dataset=submission.dataset,
                layout=decided.layout,
                version=decided.version,
                title=decided.title,
                published_at=event.time,
                submission=submission.id,
                findings=decided.findings,
                changes=decided.changes,
            )
            await connection.execute(
                "INSERT INTO layouts VALUES ($1, $2, $3, $4, $5, $6)",
                version.dataset,
                version.layout,
                version.version,
                event.time,
                version.model_dump(mode="json"),
                body,
            )
        await record_decision(connection, status, submission)


def _encode_payload(parcel: Parcel, chunks: list[bytes]) -> tuple[bytes, list[tuple[bytes, bytes]]]:
    payload = read_payload(parcel, chunks)
    return compress(payload.text.encode()), [encode_group(group) for group in payload.findings]
