"""The schemas that hold register data, each with the replay that fills it."""

from collections.abc import Awaitable, Callable
from contextlib import AsyncExitStack
from typing import NamedTuple

from rinf_chassis.db.database import Schema
from rinf_chassis.kafka import Replay
from rinf_chassis.workers import Workers
from rinf_contracts.events import Topic
from rinf_query.consumers import rows
from rinf_query.consumers.archive.files import store_file
from rinf_query.consumers.history.recorder import history_handler
from rinf_query.consumers.projection.projector import Projector
from rinf_query.tables.schemas import ARCHIVE, HISTORY, PROJECTION
from rinf_sparql.rebuilds import SPARQL
from rinf_validation.datasets.state import SCHEMA as VALIDATION
from rinf_validation.service import DECISION_REPLAY


class Rebuildable(NamedTuple):
    schema: Schema
    replay: Callable[[AsyncExitStack], Awaitable[Replay]]
    """Starts on the stack what the handler needs. The name and topic are those of the running consumer."""


async def _projection(stack: AsyncExitStack) -> Replay:
    workers = Workers(1, preload=rows.__name__, niceness=5)
    stack.push_async_exit(workers)  # Not entered, so that no process starts unless a large decision needs it.
    return Replay(name="projection", topic=Topic.CHANGES, handle=Projector(workers).handle)


async def _history(stack: AsyncExitStack) -> Replay:
    handle = await stack.enter_async_context(history_handler())
    return Replay(name="history", topic=Topic.CHANGES, handle=handle)


async def _archive(_: AsyncExitStack) -> Replay:
    return Replay(name="archive", topic=Topic.SUBMISSIONS, handle=store_file)


async def _validation(_: AsyncExitStack) -> Replay:
    return DECISION_REPLAY


REBUILDABLE = {
    each.schema.name: each
    for each in (
        Rebuildable(PROJECTION, _projection),
        Rebuildable(HISTORY, _history),
        Rebuildable(ARCHIVE, _archive),
        Rebuildable(VALIDATION, _validation),
    )
}

NAMES = (*REBUILDABLE, SPARQL.name)
"""The names that `rinf rebuild` accepts. The SPARQL store is not a schema: its service rebuilds it on request."""
