"""Reports the progress of long work to a client that asks for lines of JSON."""

import asyncio
import json
import logging
from collections.abc import Awaitable, Callable
from dataclasses import asdict, dataclass
from http import HTTPStatus
from typing import Any

from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.types import Receive, Scope, Send

from rinf_chassis.admission.control import Slot, Workload, admit
from rinf_chassis.admission.threads import pause_threads_while
from rinf_chassis.http.problems import as_problem

_LINES = "application/x-ndjson"
_REPORT_SECONDS = 0.25
_logger = logging.getLogger(__name__)

PROGRESS_RESPONSES: dict[int | str, dict[str, Any]] = {
    200: {
        "description": f"The result. With `Accept: {_LINES}`, lines of JSON: any number with `progress` (`done`, "
        "`total`, `unit`), then one with the `result` or a `problem`.",
        "content": {_LINES: {"schema": {"type": "string"}}},
    }
}
"""The `responses` of an endpoint that calls `run_with_progress`."""


@dataclass
class Progress:
    """How far the work is. The work sets the fields, from any thread. A total of 0 is not known yet."""

    done: int = 0
    total: int = 0
    unit: str = ""


Work = Callable[[Slot, Progress], Awaitable[str]]
"""Returns its result as JSON on one line."""


async def run_with_progress(request: Request, workload: Workload, cost: float, work: Work) -> Response:
    """Run the work as `admit` does, and answer with its result: alone, or after lines of progress."""
    if _LINES in request.headers.get("accept", ""):
        return _ProgressResponse(request, workload, cost, work)
    async with admit(request, workload, cost) as slot:
        return Response(await _behind_others(request, work, slot, Progress()), media_type="application/json")


async def _behind_others(request: Request, work: Work, slot: Slot, progress: Progress) -> str:
    if slot.is_large:
        pause_threads_while(request.app.state.admission.has_ordinary_work)
    return await work(slot, progress)


class _ProgressResponse(Response):
    """Sends its status with the first line, so that a refusal or an early failure is an ordinary problem."""

    def __init__(self, request: Request, workload: Workload, cost: float, work: Work) -> None:
        super().__init__()
        self._request, self._workload, self._cost, self._work = request, workload, cost, work
        self._has_started = False

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            last = f'{{"result":{await self._run(send)}}}'
        except Exception as error:
            if not self._has_started:
                raise
            if isinstance(error, ClientDisconnect):
                return
            problem = as_problem(self._request, error)
            if problem.status == HTTPStatus.INTERNAL_SERVER_ERROR:
                _logger.exception("The work failed after its response had started.")
            last = f'{{"problem":{bytes(problem.response().body).decode()}}}'
        await self._send_line(send, last, more=False)

    async def _run(self, send: Send) -> str:
        progress = Progress()
        async with admit(self._request, self._workload, self._cost) as slot:
            work = asyncio.ensure_future(_behind_others(self._request, self._work, slot, progress))
            try:
                while not (await asyncio.wait([work], timeout=_REPORT_SECONDS))[0]:
                    await self._send_line(send, json.dumps({"progress": asdict(progress)}), more=True)
                return work.result()
            finally:
                # The slot is held until the work has really ended.
                work.cancel()
                await asyncio.gather(work, return_exceptions=True)

    async def _send_line(self, send: Send, line: str, *, more: bool) -> None:
        if not self._has_started:
            self._has_started = True
            # The last header keeps nginx from holding the lines back.
            headers = [(b"content-type", _LINES.encode()), (b"x-accel-buffering", b"no")]
            await send({"type": "http.response.start", "status": 200, "headers": headers})
        # JSON may hold these unescaped, and some readers end a line at them.
        for letter in "\x85\u2028\u2029":
            line = line.replace(letter, f"\\u{ord(letter):04x}")
        await send({"type": "http.response.body", "body": f"{line}\n".encode(), "more_body": more})
