"""Restores validation's tables from the decisions on the log, without validating again."""

from rinf_chassis.kafka import Delivery
from rinf_contracts.events import (
    Decision,
    DocumentRecorded,
    DocumentWithdrawalRecorded,
    LayoutDecided,
    RestrictionDecided,
    ReviewRecorded,
    SubmissionHeld,
)
from rinf_validation.datasets import state
from rinf_validation.decision_writer import store_decision
from rinf_validation.documents.handler import store_withdrawal
from rinf_validation.etcs_layouts.handler import store_layout
from rinf_validation.held.store import store_held, store_review
from rinf_validation.restrictions.handler import store_restriction


async def replay_decision(delivery: Delivery) -> None:
    decision = delivery.event.data
    if isinstance(decision, Decision) and (decision.review or decision.status in ("published", "unchanged")):
        chunks = await delivery.chunks()
        async with delivery.transaction() as connection:
            await store_decision(connection, decision, delivery.event.time, chunks)
    elif isinstance(decision, SubmissionHeld):
        chunks = await delivery.chunks()
        async with delivery.transaction() as connection:
            await store_held(connection, decision, chunks)
    elif isinstance(decision, ReviewRecorded):
        async with delivery.transaction() as connection:
            await store_review(connection, decision)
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
    elif isinstance(decision, DocumentWithdrawalRecorded):
        async with delivery.transaction() as connection:
            await store_withdrawal(connection, decision.withdrawal)
