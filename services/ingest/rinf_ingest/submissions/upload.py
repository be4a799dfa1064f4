"""Packs a request's body as it arrives."""

import asyncio
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager
from dataclasses import dataclass
from tempfile import SpooledTemporaryFile
from typing import BinaryIO, cast

from fastapi import Request

from rinf_chassis.http.problems import Problem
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
