"""Responses that a browser saves as a file and never shows, so that it runs nothing in them."""

import re
from collections.abc import AsyncIterable, Iterable

from fastapi.responses import StreamingResponse


def download(
    content: Iterable[bytes] | AsyncIterable[bytes],
    file_name: str,
    media_type: str = "application/octet-stream",
    *,
    size: int | None = None,
) -> StreamingResponse:
    headers = download_headers(file_name)
    if size is not None:
        headers["Content-Length"] = str(size)
    return StreamingResponse(content, media_type=media_type, headers=headers)


def download_headers(file_name: str) -> dict[str, str]:
    plain_name = re.sub(r"[^A-Za-z0-9._-]+", "_", file_name)
    return {
        "Content-Disposition": f'attachment; filename="{plain_name}"',
        "Content-Security-Policy": "sandbox; default-src 'none'",
        "X-Content-Type-Options": "nosniff",
    }
