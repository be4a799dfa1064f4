"""Sends a result from a temporary file, so that a slow reader holds no slot for work and no database connection."""

from collections.abc import Iterator, Mapping
from contextlib import AsyncExitStack
from typing import BinaryIO

from starlette.requests import Request
from starlette.responses import StreamingResponse
from starlette.types import Receive, Scope, Send

from rinf_chassis.admission.control import Admission, Workload, client_of
from rinf_chassis.http.disconnects import cancel_on_disconnect

_DOWNLOADS = Workload("downloads", slots=64, open_ended=True)
_GUESSED_SECONDS = 1.0
_BLOCK_BYTES = 256 * 1024


class TemporaryFileResponse(StreamingResponse):
    """Closes the file at the end. Downloads have slots too, which bounds the disk space that readers can hold."""

    def __init__(self, file: BinaryIO, size: int, headers: Mapping[str, str], media_type: str) -> None:
        self._file = file
        super().__init__(self._blocks(), 200, {**headers, "Content-Length": str(size)}, media_type)

    def _blocks(self) -> Iterator[bytes]:
        while block := self._file.read(_BLOCK_BYTES):
            yield block

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = Request(scope)
        admission: Admission = request.app.state.admission
        async with AsyncExitStack() as stack:
            stack.enter_context(self._file)
            async with cancel_on_disconnect(receive):  # Once it is under way, the response listens by itself.
                slot = admission.slot(await client_of(request), _DOWNLOADS, _GUESSED_SECONDS)
                await stack.enter_async_context(slot)
            await super().__call__(scope, receive, send)
