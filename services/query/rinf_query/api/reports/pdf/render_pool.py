"""The worker processes that render PDFs."""

from contextlib import AsyncExitStack
from typing import Annotated

from fastapi import Depends, Request

from rinf_query.api.reports.pdf import typesetting
from rinf_query.api.workers import LazyWorker, ResultCache

_INTERRUPTED = "printing-interrupted", "The document was interrupted. Try again."
_BUSY = "printing-busy", "Too many documents are waiting to be made. Try again shortly."
_MAX_CACHED_STATEMENTS = 16


class RenderPool:
    """One worker for each kind, so that public requests never delay a seal, nor a network statement a route book."""

    def __init__(self, stack: AsyncExitStack) -> None:
        self.seals, self.route_books, self.statements = (
            LazyWorker(stack, typesetting, _INTERRUPTED, _BUSY) for _ in range(3)
        )
        self.statement_cache = ResultCache[tuple[int, bytes]](_MAX_CACHED_STATEMENTS)


async def _render_pool(request: Request) -> RenderPool:
    pool: RenderPool = request.app.state.render_pool
    return pool


OwnRenderPool = Annotated[RenderPool, Depends(_render_pool)]
