"""Serving concurrent callers with one trip to the database. A lone caller waits for nobody."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from contextvars import Context
from typing import Generic, TypeVar

from opentelemetry import trace

from rinf_chassis.telemetry.sql_spans import ON_BEHALF_OF

Item = TypeVar("Item")
Result = TypeVar("Result")

_MOST_AT_ONCE = 100


class Together(Generic[Item, Result]):
    """Those who call while `run` is busy share its next call, and its exception if it raises one."""

    def __init__(self, run: Callable[[list[Item]], Awaitable[Sequence[Result]]]) -> None:
        self._run = run
        self._waiting: dict[asyncio.Future[Result], tuple[Item, trace.SpanContext]] = {}
        self._callers = 0
        self._serving: asyncio.Task[None] | None = None

    async def __call__(self, item: Item) -> Result:
        answer: asyncio.Future[Result] = asyncio.get_running_loop().create_future()
        self._waiting[answer] = item, trace.get_current_span().get_span_context()
        self._callers += 1
        if self._serving is None or self._serving.done():
            self._serving = asyncio.create_task(self._serve(), context=Context())
        try:
            return await answer
        finally:
            self._waiting.pop(answer, None)
            self._callers -= 1
            if not self._callers and self._serving:
                self._serving.cancel()
                self._serving = None

    async def _serve(self) -> None:
        while answers := list(self._waiting)[:_MOST_AT_ONCE]:
            items, spans = zip(*map(self._waiting.pop, answers), strict=True)
            ON_BEHALF_OF.set(spans)
            try:
                for answer, result in zip(answers, await self._run(list(items)), strict=True):
                    if not answer.done():
                        answer.set_result(result)
            except Exception as error:
                for answer in answers:
                    if not answer.done():
                        answer.set_exception(error)
