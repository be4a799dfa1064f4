"""Replays the log into a shadow schema, and swaps it in."""

import asyncio
from contextlib import AsyncExitStack, suppress
from dataclasses import replace
from functools import partial
from time import monotonic
from typing import Self

from rinf_chassis.db.connection import connect
from rinf_chassis.db.database import DATABASE_ERRORS, Database, Schema
from rinf_chassis.kafka.consuming.origin import require_own_log
from rinf_chassis.kafka.consuming.replay import OnProgress, Replay
from rinf_chassis.kafka.reader import LogReader
from rinf_chassis.kafka.rebuild.swap import RebuildRefusedError, SchemaBusyError, SchemaSwap
from rinf_chassis.retries import backoff_delays
from rinf_chassis.settings import Settings

_SWAP_TIMEOUT_SECONDS = 120.0


class Rebuilder:
    """Rebuilds schemas under a database-wide lock. The lock ends with the connection, so it is never stale."""

    def __init__(self, settings: Settings, *, from_other_log: bool = False) -> None:
        self._settings = settings
        self._from_other_log = from_other_log

    async def __aenter__(self) -> Self:
        async with AsyncExitStack() as stack:
            self._control = await connect(
                self._settings.database_url.get_secret_value(),
                # The time-out frees the writers if this process freezes in a swap.
                settings={
                    "application_name": "rinf rebuild",
                    "idle_in_transaction_session_timeout": "30s",
                },
            )
            stack.callback(self._control.terminate)
            if not await self._control.fetchval(
                "SELECT has_database_privilege(current_database(), 'CREATE')"
            ):
                raise RebuildRefusedError(
                    "This account may not create schemas. Set RINF_DATABASE_URL to the database's owner."
                )
            if not await self._control.fetchval(
                "SELECT pg_try_advisory_lock(hashtextextended('rinf rebuild', 0))"
            ):
                raise RebuildRefusedError(
                    "Another rebuild is running on this database. Wait until it has ended."
                )
            self._log = await stack.enter_async_context(LogReader(self._settings))
            self._closing = stack.pop_all()
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._closing.aclose()

    async def check(self, schema: Schema) -> None:
        """Refuse to replace a schema with the contents of a log that it was not built from."""
        if not self._from_other_log and await SchemaSwap(self._control, schema.name).has_positions():
            async with Database(self._settings, schema) as live:
                await require_own_log(self._settings, live, self._log)

    async def rebuild(self, schema: Schema, replay: Replay, on_progress: OnProgress | None = None) -> int:
        """Rebuild the schema and return the number of records replayed. Until the swap, the live one is only read."""
        await self.check(schema)
        replying_consumer = replay.answers.consumer if replay.answers else None
        swap = SchemaSwap(
            self._control, schema.name, replying_consumer=replying_consumer, discard=self._from_other_log
        )
        await swap.drop_leftovers()
        try:
            # The swap's commit brings everything before it to the disk.
            async with Database(self._settings, replace(schema, name=swap.shadow), durable=False) as shadow:
                await swap.grant_shadow()
                catch_up = partial(replay.catch_up, self._settings, shadow, self._log, on_progress)
                count = await catch_up()
                await swap.analyse_shadow()
                deadline = monotonic() + _SWAP_TIMEOUT_SECONDS
                for pause in backoff_delays(longest=1.0):
                    count += await catch_up()
                    try:
                        async with swap.block_writers():
                            count += await catch_up()
                            await swap.exchange()
                        break
                    except SchemaBusyError as busy:
                        if monotonic() > deadline:
                            raise RebuildRefusedError(f"{schema.name} stays as it was: {busy}") from busy
                        await asyncio.sleep(pause)
        finally:
            # What cannot be dropped now is in nobody's way, and goes with the next rebuild.
            with suppress(*DATABASE_ERRORS):
                await swap.drop_leftovers()
        return count
