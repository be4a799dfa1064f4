"""Gives each query a process, and kills it at the limits."""

import asyncio
import json
import logging
import os
import signal
import sys
from asyncio.subprocess import DEVNULL, PIPE, Process
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from pathlib import Path
from time import monotonic
from typing import Any, Self

import psutil
from pydantic import BaseModel, Field

from rinf_chassis.http.problems import Problem, unavailable
from rinf_sparql.queries.messages import Question

logger = logging.getLogger(__name__)

_MIB = 1024 * 1024
_WATCH_SECONDS = 0.05
_IDLE_SECONDS = 60.0
_INHERITED = ("PYTHONPATH", "PYTHONHOME", "LD_LIBRARY_PATH")
_NARROW = "Narrow it to one dataset or country, or join its patterns by shared variables."


class QueryLimits(BaseModel):
    seconds: float = Field(description="A query is stopped after this long.")
    memory_mib: int = Field(description="A query is stopped when it takes more memory.")
    result_mib: int = Field(description="A query is stopped when its result is larger.")


class Runners:
    def __init__(self, limits: QueryLimits, *, at_once: int) -> None:
        self.limits = limits
        self._turns = asyncio.Semaphore(at_once)
        self._idle: dict[Process, asyncio.TimerHandle] = {}

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        idle = list(self._idle)
        for process in idle:
            self._retire(process)
        await asyncio.gather(*(process.wait() for process in idle))

    async def run(self, store: Path, question: Question, output: Path) -> str:
        """Write the result to the file, and return its media type."""
        async with self._turn():
            process = await self._take()
            try:
                reply = await self._ask(process, json.dumps([str(store), str(output), question]))
            except BaseException:
                _kill(process)
                raise
            # Memory that one query has left behind must not count against the next.
            if "fault" in reply or _memory(process) > self.limits.memory_mib * _MIB / 3:
                _kill(process)
            else:
                self._idle[process] = asyncio.get_running_loop().call_later(
                    _IDLE_SECONDS, self._retire, process
                )
        if "refused" in reply:
            raise Problem(*reply["refused"])
        if "fault" in reply:
            logger.error("Cannot answer from %s: %s", store, reply["fault"])
            raise unavailable(
                "store-unavailable", "The store cannot be read. Its operator finds why in the logs."
            )
        return str(reply["media_type"])

    @asynccontextmanager
    async def _turn(self) -> AsyncIterator[None]:
        try:
            await asyncio.wait_for(self._turns.acquire(), self.limits.seconds + 1)
        except TimeoutError:
            raise unavailable(
                "too-many-queries", "Too many queries are running. Try again shortly."
            ) from None
        try:
            yield
        finally:
            self._turns.release()

    async def _take(self) -> Process:
        while self._idle:
            process, timer = self._idle.popitem()
            timer.cancel()
            if process.returncode is None:
                return process
        limits = self.limits.seconds, self.limits.memory_mib * _MIB, self.limits.result_mib * _MIB
        return await asyncio.create_subprocess_exec(
            *(sys.executable, "-P", "-m", f"{__package__}.runner", *map(str, limits)),
            stdin=PIPE,
            stdout=PIPE,
            stderr=DEVNULL,
            env={name: os.environ[name] for name in _INHERITED if name in os.environ},
        )

    def _retire(self, process: Process) -> None:
        self._idle.pop(process).cancel()
        _kill(process)

    async def _ask(self, process: Process, line: str) -> dict[str, Any]:
        assert process.stdin and process.stdout
        process.stdin.write(line.encode() + b"\n")
        deadline, reading = monotonic() + self.limits.seconds, asyncio.create_task(process.stdout.readline())
        try:
            while not (await asyncio.wait([reading], timeout=_WATCH_SECONDS))[0]:
                if monotonic() > deadline:
                    raise self._stopped(signal.SIGALRM)
                if _memory(process) > self.limits.memory_mib * _MIB:
                    raise self._stopped(signal.SIGABRT)
        finally:
            reading.cancel()
        if not reading.result().endswith(b"\n"):
            raise self._stopped(-await process.wait())
        return dict(json.loads(reading.result()))

    def _stopped(self, cause: int) -> Problem:
        """`cause` is the signal with which the system would end the process for that reason."""
        limits = self.limits
        match cause:
            case signal.SIGALRM:
                kind, words = "query-time-limit", f"at the time limit of {limits.seconds:g} s. {_NARROW}"
            case signal.SIGABRT:
                kind = "query-memory-limit"
                words = f"at the memory limit of {limits.memory_mib} MiB. {_NARROW}"
            case signal.SIGXFSZ:
                kind = "query-result-limit"
                words = f"at the limit of {limits.result_mib} MiB for a result. Add a LIMIT, or export the dataset."
            case signal.SIGSEGV | signal.SIGBUS:
                kind, words = "query-too-deep", "because it is nested too deeply. Write it more simply."
            case _:
                logger.error("The process of a query ended with status %d", -cause)
                return unavailable("query-interrupted", "The query was interrupted. Try again shortly.")
        return Problem(422, kind, f"The query was stopped {words}", limits=limits)


def _memory(process: Process) -> int:
    try:
        return psutil.Process(process.pid).memory_info().rss
    except psutil.Error:
        return 0


def _kill(process: Process) -> None:
    with suppress(ProcessLookupError):
        process.kill()
