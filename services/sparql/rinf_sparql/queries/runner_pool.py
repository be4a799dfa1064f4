"""A pool of processes that run queries, and are killed when they exceed a limit."""

import asyncio
import json
import logging
import os
import signal
import sys
from asyncio.subprocess import DEVNULL, PIPE, Process
from contextlib import suppress
from pathlib import Path
from time import monotonic
from typing import Any, Self

import psutil
from pydantic import BaseModel, Field

from rinf_chassis.http.problems import Problem, unavailable
from rinf_sparql.messages import Answer, QueryRequest

logger = logging.getLogger(__name__)

BUSY = "too-many-queries"

_MIB = 1024 * 1024
_POLL_SECONDS = 0.05
_IDLE_SECONDS = 60.0
_INHERITED_VARIABLES = ("PYTHONPATH", "PYTHONHOME", "LD_LIBRARY_PATH", "RINF_EXTRA_CODES")
_NARROW_HINT = "Narrow it to one dataset or country, or join its patterns by shared variables."


class QueryLimits(BaseModel):
    seconds: float = Field(description="A query is stopped after this long.")
    memory_mib: int = Field(description="A query is stopped when it takes more memory.")
    result_mib: int = Field(description="A query is stopped when its result is larger.")


class RunnerPool:
    def __init__(self, limits: QueryLimits, *, total_memory_mib: int) -> None:
        self.limits = limits
        self._total_bytes = total_memory_mib * _MIB
        self._busy: set[Process] = set()
        self._idle: dict[Process, asyncio.TimerHandle] = {}

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        idle = list(self._idle)
        for process in idle:
            self._retire(process)
        await asyncio.gather(*(process.wait() for process in idle))

    async def run(self, store: Path, request: QueryRequest, output: Path) -> Answer:
        """Write the result to the file."""
        process = await self._acquire()
        self._busy.add(process)
        try:
            reply = await self._exchange(process, json.dumps([str(store), str(output), request]))
        except BaseException:
            _kill(process)
            raise
        finally:
            self._busy.remove(process)
        # Memory that one query has left behind must not count against the next.
        if "fault" in reply or _memory(process) > self.limits.memory_mib * _MIB / 3:
            _kill(process)
        else:
            loop = asyncio.get_running_loop()
            self._idle[process] = loop.call_later(_IDLE_SECONDS, self._retire, process)
        if "refused" in reply:
            raise Problem(*reply["refused"])
        if "fault" in reply:
            logger.error("Cannot answer from %s: %s", store, reply["fault"])
            raise unavailable(
                "store-unavailable", "The store cannot be read. Its operator finds why in the logs."
            )
        return Answer(*reply["answer"])

    async def _acquire(self) -> Process:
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
            env={name: os.environ[name] for name in _INHERITED_VARIABLES if name in os.environ},
        )

    def _retire(self, process: Process) -> None:
        self._idle.pop(process).cancel()
        _kill(process)

    async def _exchange(self, process: Process, line: str) -> dict[str, Any]:
        assert process.stdin and process.stdout
        process.stdin.write(line.encode() + b"\n")
        deadline, reading = monotonic() + self.limits.seconds, asyncio.create_task(process.stdout.readline())
        try:
            while not (await asyncio.wait([reading], timeout=_POLL_SECONDS))[0]:
                if monotonic() > deadline:
                    raise self._stop_problem(signal.SIGALRM)
                if _memory(process) > self.limits.memory_mib * _MIB:
                    raise self._stop_problem(signal.SIGABRT)
                self._keep_within_total(process)
        finally:
            reading.cancel()
        if not reading.result().endswith(b"\n"):
            raise self._stop_problem(-await process.wait())
        return dict(json.loads(reading.result()))

    def _keep_within_total(self, process: Process) -> None:
        """When all processes together take too much memory, end the idle ones, and then the largest query."""
        sizes = {each: _memory(each) for each in (*self._busy, *self._idle)}
        if sum(sizes.values()) <= self._total_bytes:
            return
        if self._idle:
            self._retire(max(self._idle, key=sizes.__getitem__))
        elif len(sizes) > 1 and sizes[process] == max(sizes.values()):
            detail = (
                "The queries that are running need too much memory together, and this one needs the most."
            )
            raise unavailable(BUSY, f"{detail} Try again shortly.")

    def _stop_problem(self, cause: int) -> Problem:
        """Return the HTTP problem for a stopped query. `cause` is the signal that stands for the reason."""
        limits = self.limits
        match cause:
            case signal.SIGALRM:
                kind, words = "query-time-limit", f"at the time limit of {limits.seconds:g} s. {_NARROW_HINT}"
            case signal.SIGABRT:
                kind = "query-memory-limit"
                words = f"at the memory limit of {limits.memory_mib} MiB. {_NARROW_HINT}"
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
