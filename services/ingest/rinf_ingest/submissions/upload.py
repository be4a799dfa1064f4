"""Receives a request's body, and compresses it into a parcel as it arrives."""

import asyncio
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager
from dataclasses import dataclass
from tempfile import SpooledTemporaryFile
from typing import Annotated, Any, BinaryIO, cast

from fastapi import Header, Request
from pydantic import BaseModel

from rinf_chassis.http.problems import Problem
from rinf_chassis.http.schemas import inline_schema
from rinf_contracts import limits
from rinf_contracts.parcels import Packer, Parcel, chunk_contents

_BATCH_BYTES = 1024 * 1024


@dataclass(frozen=True)
class Upload:
    parcel: Parcel
    spool: BinaryIO

    def chunks(self) -> Iterator[bytes]:
        return chunk_contents(self.parcel, self.spool)


@asynccontextmanager
async def receive(request: Request, *, limit: int) -> AsyncIterator[Upload]:
    _require_within(limit, int(request.headers.get("content-length", 0)))
    with SpooledTemporaryFile(4 * _BATCH_BYTES) as file:
        spool = cast(BinaryIO, file)
        packer = Packer(spool)
        batch = bytearray()
        async for block in request.stream():
            batch += block
            _require_within(limit, packer.size + len(batch))
            if len(batch) >= _BATCH_BYTES:
                await asyncio.to_thread(packer.write, bytes(batch))
                batch.clear()
        packer.write(bytes(batch))
        if not packer.size:
            raise Problem(
                422,
                "empty-body",
                "The request has no body. Send the file as the body: curl --data-binary @FILE.",
            )
        yield Upload(packer.close(), spool)


def _require_within(limit: int, size: int) -> None:
    if size > limit:
        raise Problem(
            413,
            "too-large",
            f"The upload is larger than the limit of {limits.in_words(limit)}.",
            limit_bytes=limit,
        )


def file_body(json: type[BaseModel] | None = None) -> dict[str, Any]:
    """Return the OpenAPI description of a body that is passed on unread."""
    content: dict[str, Any] = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}
    if json:
        content["application/json"] = {"schema": inline_schema(json)}
    return {"requestBody": {"required": True, "content": content}}


IdempotencyKey = Annotated[
    str | None,
    Header(min_length=1, max_length=255, description="The same key again is the same request."),
]
