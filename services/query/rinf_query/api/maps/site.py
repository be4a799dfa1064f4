"""The start of the absolute URLs that map standards ask for."""

from functools import cache
from urllib.parse import urlsplit

from fastapi import Request

from rinf_chassis.settings import Settings


def site_url(request: Request) -> str:
    return _public_url() or str(request.base_url).rstrip("/")


@cache
def _public_url() -> str | None:
    """Return the configured public URL, or None if it is a loopback address, which other machines cannot follow."""
    url = Settings().public_url.rstrip("/")
    return None if urlsplit(url).hostname in ("127.0.0.1", "localhost", "::1") else url
