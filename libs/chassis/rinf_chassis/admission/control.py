"""Gives a request a slot for its heavy work, or refuses it."""

import math
import os
import tempfile
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass
from functools import partial
from typing import Self, TypeVar

from starlette.requests import ClientDisconnect, Request

from rinf_chassis.admission.fair_queue import Client, FairQueue, RefusedError
from rinf_chassis.admission.settings import AdmissionSettings
from rinf_chassis.admission.threads import run_in_thread
from rinf_chassis.auth.credentials import identify
from rinf_chassis.db.database import DATABASE_ERRORS
from rinf_chassis.http.disconnects import cancel_on_disconnect
from rinf_chassis.http.problems import Problem, unavailable
from rinf_chassis.http.token_buckets import client_address
from rinf_chassis.workers import WorkerDiedError, Workers

Result = TypeVar("Result")

_ORDINARY_PROCESSES = 3


@dataclass(frozen=True)
class Workload:
    """A kind of heavy work. Its ordinary requests have `slots` of their own, and all large ones share a queue."""

    name: str
    """A plural noun, for messages and metrics."""
    slots: int = 2
    large_from: float = math.inf
    """The cost from which a request is large."""
    open_ended: bool = False
    """Whether a cost is only a guess."""
    busy: str = "busy"
    """The kind of problem of a 503."""
    interrupted: str = "interrupted"
    """The kind of problem when a worker process dies."""


@dataclass(frozen=True)
class Slot:
    workload: Workload
    is_large: bool
    _workers: Workers

    async def run(self, job: Callable[[], Result]) -> Result:
        """Run a large request's job in a process, and spare an ordinary one the wait for it to start."""
        return await (self.run_in_process(job) if self.is_large else run_in_thread(job))

    async def run_in_process(self, job: Callable[[], Result]) -> Result:
        """Run the job in a process of low priority, which is killed if the request is cancelled."""
        with tempfile.TemporaryDirectory(prefix="rinf-job-", ignore_cleanup_errors=True) as folder:
            try:
                return await self._workers.run(partial(_run_in_worker, folder, job))
            except WorkerDiedError as error:
                detail = "The work was interrupted. Try again."
                raise unavailable(self.workload.interrupted, detail) from error


def _run_in_worker(folder: str, job: Callable[[], Result]) -> Result:
    # Linux may share the processors among sessions first, and the job must not use up the share of the service.
    if os.getsid(0) != os.getpid():
        os.setsid()
    tempfile.tempdir = folder  # The service deletes it, since a killed process cannot.
    return job()


class Admission:
    """A service's queues and worker processes. Keep it in `app.state.admission`."""

    def __init__(self, settings: AdmissionSettings) -> None:
        self._queue_seconds, large = settings.queue_seconds, settings.large_requests_at_once
        self._large = FairQueue("large", large, queue_seconds=self._queue_seconds)
        self._ordinary: dict[str, FairQueue] = {}
        # They are not entered, so a process starts with its first job, and imports it at low priority.
        self._ordinary_workers = Workers(_ORDINARY_PROCESSES, preload="rinf_chassis", niceness=5)
        self._large_workers = Workers(large, preload="rinf_chassis", niceness=10)

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._ordinary_workers.__aexit__()
        await self._large_workers.__aexit__()

    @asynccontextmanager
    async def slot(self, client: Client, workload: Workload, cost: float) -> AsyncIterator[Slot]:
        is_large = cost >= workload.large_from
        queue = self.queue(workload, cost)
        try:
            async with queue.slot(client, cost):
                yield Slot(workload, is_large, self._large_workers if is_large else self._ordinary_workers)
        except RefusedError as refusal:
            raise _as_problem(refusal, client, workload, is_large) from None

    def has_ordinary_work(self) -> bool:
        return any(queue.is_working for queue in tuple(self._ordinary.values()))

    def queue(self, workload: Workload, cost: float) -> FairQueue:
        if cost >= workload.large_from:
            return self._large
        if workload.name not in self._ordinary:
            self._ordinary[workload.name] = FairQueue(
                workload.name,
                workload.slots,
                queue_seconds=self._queue_seconds,
                open_ended=workload.open_ended,
            )
        return self._ordinary[workload.name]


@asynccontextmanager
async def admit(request: Request, workload: Workload, cost: float) -> AsyncIterator[Slot]:
    """Run the block in a slot, or raise a 429 or 503 `Problem`. `cost` is its estimated time in seconds.

    The block is cancelled if the client leaves, so read the body before it, and write after it. Do not nest blocks.
    """
    admission: Admission = request.app.state.admission
    client = await client_of(request)
    try:
        async with cancel_on_disconnect(request.receive), admission.slot(client, workload, cost) as slot:
            yield slot
    except ClientDisconnect:
        admission.queue(workload, cost).abandoned.inc()
        raise


async def client_of(request: Request) -> Client:
    """Return the user, or else the address. A bad token is no reason to refuse what is public."""
    if not hasattr(request.state, "caller"):
        with suppress(Problem, *DATABASE_ERRORS):
            await identify(request)
    caller = getattr(request.state, "caller", None)
    return Client(caller.user, signed_in=True) if caller else Client(client_address(request))


def _as_problem(refusal: RefusedError, client: Client, workload: Workload, is_large: bool) -> Problem:
    what, seconds = "large requests" if is_large else workload.name, refusal.retry_after
    if refusal.status == 429:
        kind = "too-many-heavy-requests"
        whose = "of yours" if client.signed_in else "from your address"
        detail = f"Too many {what} {whose} are under way. Send fewer at once, and try again in {seconds} s."
    else:
        kind, detail = workload.busy, f"The register is busy with other {what}. Try again in {seconds} s."
    if not client.signed_in:
        detail += " Signed-in users have a share of their own, and go first."
    return Problem(refusal.status, kind, detail, headers={"Retry-After": str(seconds)})
