"""Restores validation's tables from the decisions on the log, without validating again."""

from rinf_chassis.kafka import Delivery
from rinf_contracts.events import DocumentRecorded, LayoutDecided, RestrictionDecided, SubmissionPublished
from rinf_validation.datasets import state
from rinf_validation.datasets.publication import publish
from rinf_validation.etcs_layouts.handler import store_layout
from rinf_validation.restrictions.handler import store_restriction


async def replay_decision(delivery: Delivery) -> None:
    decision = delivery.event.data
    if isinstance(decision, SubmissionPublished):
        chunks = await delivery.chunks()
        async with delivery.transaction() as connection:
            await publish(connection, decision, delivery.event.time, chunks)
    elif isinstance(decision, RestrictionDecided):
        async with delivery.transaction() as connection:
            await store_restriction(connection, decision.decision)
    elif isinstance(decision, LayoutDecided):
        chunks = await delivery.chunks()
        async with delivery.transaction() as connection:
            await store_layout(connection, decision, delivery.event.time, chunks)
    elif isinstance(decision, DocumentRecorded):
        async with delivery.transaction() as connection:
            await state.store_document(connection, decision.document)
