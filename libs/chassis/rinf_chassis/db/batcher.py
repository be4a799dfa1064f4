"""Batches concurrent calls into one round trip to the database. A lone caller is not delayed."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from contextvars import Context
from typing import Generic, TypeVar

from opentelemetry import trace

from rinf_chassis.telemetry.sql_spans import BATCH_PARENTS

Item = TypeVar("Item")
Result = TypeVar("Result")

_MAX_BATCH_SIZE = 100


class Batcher(Generic[Item, Result]):
    """Collects the calls made while `run` is busy into its next call. If that raises, they all get the exception."""

    def __init__(self, run: Callable[[list[Item]], Awaitable[Sequence[Result]]]) -> None:
        self._run = run
        self._waiting: dict[asyncio.Future[Result], tuple[Item, trace.SpanContext]] = {}
        self._callers = 0
        self._task: asyncio.Task[None] | None = None

    async def __call__(self, item: Item) -> Result:
        future: asyncio.Future[Result] = asyncio.get_running_loop().create_future()
        self._waiting[future] = item, trace.get_current_span().get_span_context()
        self._callers += 1
        if self._task is None or self._task.done():
            self._task = asyncio.create_task(self._run_batches(), context=Context())
        try:
            return await future
        finally:
            self._waiting.pop(future, None)
            self._callers -= 1
            if not self._callers and self._task:
                self._task.cancel()
                self._task = None

    async def _run_batches(self) -> None:
        while futures := list(self._waiting)[:_MAX_BATCH_SIZE]:
            items, spans = zip(*map(self._waiting.pop, futures), strict=True)
            BATCH_PARENTS.set(spans)
            try:
                for future, result in zip(futures, await self._run(list(items)), strict=True):
                    if not future.done():
                        future.set_result(result)
            except Exception as error:
                for future in futures:
                    if not future.done():
                        future.set_exception(error)
