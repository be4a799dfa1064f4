"""Serves the compiled web application."""

import asyncio
import gzip
import hashlib
import mimetypes
import re
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from starlette.requests import Request
from starlette.responses import Response

from rinf_chassis.http.problems import Problem

BUNDLE = Path(__file__).parent / "static"

_POLICY = (
    "default-src 'none'; script-src 'self'; worker-src 'self'; style-src 'self'; font-src 'self'; "
    "img-src 'self' data: blob:; connect-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Permissions-Policy": "camera=(), microphone=(), geolocation=(self)",
    "Referrer-Policy": "same-origin",
    "Vary": "Accept-Encoding",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
}
# A dot further down belongs to a page, as in /datasets/IT.0064.
_FILE_PATH = re.compile(r"/assets/.*|/\..*|/[^/]*\.[^/]*", re.DOTALL)
_FILE_NAME = re.compile(r"/(assets/)?[\w-][\w.-]{0,200}", re.ASCII)
_ACCEPTS_GZIP = re.compile(r"\bgzip\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))")
# Not left to the machine's own table, since a browser refuses a module of another type.
_MEDIA_TYPES = {".js": "text/javascript", ".mjs": "text/javascript", ".woff2": "font/woff2"}


@dataclass(frozen=True)
class _StaticFile:
    plain: bytes
    compressed: bytes
    tag: str


async def serve_application(request: Request) -> Response:
    path = request.scope["path"]
    if request.method not in ("GET", "HEAD"):
        detail = f"{request.method} {path}: the API is under /api/v1. /api/v1/openapi.json lists the routes."
        raise Problem(405, "method-not-allowed", detail, headers={"Allow": "GET, HEAD"})
    file = _file_at(path)
    content = await asyncio.to_thread(_read, file, file.stat().st_mtime_ns)
    caching = "public, max-age=31536000, immutable" if path.startswith("/assets/") else "no-cache"
    headers = {**_HEADERS, "Cache-Control": caching, "ETag": f"W/{content.tag}"}
    if content.tag in request.headers.get("If-None-Match", ""):
        return Response(status_code=304, headers=headers)
    body = content.plain
    if _ACCEPTS_GZIP.search(request.headers.get("Accept-Encoding", "")) and len(content.compressed) < len(
        body
    ):
        body, headers["Content-Encoding"] = content.compressed, "gzip"
    media_type = _MEDIA_TYPES.get(file.suffix) or mimetypes.guess_type(file.name)[0]
    return Response(body, headers=headers, media_type=media_type or "application/octet-stream")


def _file_at(path: str) -> Path:
    if _FILE_PATH.fullmatch(path):
        if _FILE_NAME.fullmatch(path) and (file := BUNDLE / path[1:]).is_file():
            return file
        raise Problem(404, "not-found", f"There is no file {path}. The API is under /api/v1.")
    if not (index := BUNDLE / "index.html").is_file():
        raise Problem(503, "not-compiled", "The web application is not compiled. Run `make install`.")
    return index


@lru_cache(maxsize=256)
def _read(file: Path, _changed_at: int) -> _StaticFile:
    plain = file.read_bytes()
    return _StaticFile(plain, gzip.compress(plain, 6), f'"{hashlib.sha256(plain).hexdigest()[:32]}"')
