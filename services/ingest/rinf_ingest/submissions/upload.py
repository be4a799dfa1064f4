"""Receives a request's body, and compresses it into a parcel as it arrives."""

import asyncio
import re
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
from rinf_spreadsheets.file_kinds import DATASET

_BATCH_BYTES = 1024 * 1024
_HEAD_BYTES = 4096
_MAY_BE_SHEET = re.compile(rb"PK|\xd0\xcf|\x1f\x8b|(?!(?:\xef\xbb\xbf)?\s*[<{])[^,;\t|]*[,;\t|]")
"""A workbook, an archive, or text with a delimiter that is neither JSON nor XML."""
_NOT_AN_UPDATE = f" A file of this size looks like {DATASET.words}, not a partial update. {DATASET.advice}"


@dataclass(frozen=True)
class Upload:
    parcel: Parcel
    spool: BinaryIO

    def chunks(self) -> Iterator[bytes]:
        return chunk_contents(self.parcel, self.spool)


@asynccontextmanager
async def receive(request: Request, *, limit: int, is_update: bool = False) -> AsyncIterator[Upload]:
    """Receive a body. Of updates, only a sheet may be as large as `limit`."""
    declared, advice = int(request.headers.get("content-length", 0)), ""
    _require_within(limit, declared)
    with SpooledTemporaryFile(4 * _BATCH_BYTES) as file:
        spool = cast(BinaryIO, file)
        packer = Packer(spool)
        batch = bytearray()
        async for block in request.stream():
            batch += block
            if is_update and not packer.size and not _MAY_BE_SHEET.match(batch, 0, _HEAD_BYTES):
                limit, advice = min(limit, limits.UPDATE_BYTES), _NOT_AN_UPDATE
            _require_within(limit, max(declared, packer.size + len(batch)), advice)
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


def _require_within(limit: int, size: int, advice: str = "") -> None:
    if size > limit:
        raise Problem(
            413,
            "too-large",
            f"The upload is larger than the limit of {limits.in_words(limit)}.{advice}",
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
