"""Wires the ingest service together."""

from collections.abc import Mapping
from contextlib import AsyncExitStack

from fastapi import FastAPI
from starlette.datastructures import State

from rinf_chassis.db.database import Database
from rinf_chassis.db.notifications import DOCUMENT_STORED
from rinf_chassis.kafka import Outbox, Producer
from rinf_chassis.service.app import Dependency, create_service
from rinf_chassis.service.topic_monitor import TOPIC_MONITOR
from rinf_ingest.accounts import api as accounts
from rinf_ingest.audit import api as audit
from rinf_ingest.audit.restore import restore_in_background
from rinf_ingest.documents import api as documents
from rinf_ingest.openid import api as openid
from rinf_ingest.openid.settings import OpenIdSettings
from rinf_ingest.restrictions import api as restrictions
from rinf_ingest.schema import SCHEMA
from rinf_ingest.settings import IngestSettings
from rinf_ingest.submissions import api as submissions
from rinf_ingest.submissions import policies
from rinf_ingest.submissions.intake import Intake


async def _start(stack: AsyncExitStack, state: State) -> Mapping[str, Dependency]:
    state.settings = settings = IngestSettings()
    TOPIC_MONITOR.settings = settings
    state.openid = OpenIdSettings()
    state.database = database = await stack.enter_async_context(Database(settings, SCHEMA))
    # Listen from the start, since a notification that precedes LISTEN is lost.
    stack.enter_context(database.watch(DOCUMENT_STORED, ""))
    producer = await stack.enter_async_context(Producer(settings))
    restored = await stack.enter_async_context(restore_in_background(settings, database))
    # Never woken: a batch each second costs far less than a relay for each request.
    await stack.enter_async_context(Outbox(database, producer, after=restored))
    state.intake = Intake(database, producer)
    return {"database": database, "kafka": producer}


def create_app() -> FastAPI:
    return create_service(
        "ingest",
        _start,
        submissions.router,
        policies.router,
        *accounts.ROUTERS,
        openid.router,
        audit.router,
        documents.router,
        restrictions.router,
    )
