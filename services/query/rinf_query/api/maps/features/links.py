"""Builds absolute links that keep the request's filters."""

from collections.abc import Collection
from functools import cache
from urllib.parse import urlencode, urlsplit

from fastapi import Request

from rinf_chassis.settings import Settings
from rinf_query.api.maps.features.models import OgcLink
from rinf_query.api.maps.features.query import OgcQuery

JSON, GEOJSON, JSON_SCHEMA = "application/json", "application/geo+json", "application/schema+json"


@cache
def _public_url() -> str | None:
    """Return the configured public URL, or None if it is a loopback address, which other machines cannot follow."""
    url = Settings().public_url.rstrip("/")
    return None if urlsplit(url).hostname in ("127.0.0.1", "localhost", "::1") else url


def link(
    request: Request,
    rel: str,
    path: str,
    title: str,
    type: str = JSON,
    *,
    keep: Collection[str] = tuple(OgcQuery.model_fields),
) -> OgcLink:
    site = _public_url() or str(request.base_url).rstrip("/")
    query = urlencode([pair for pair in request.query_params.multi_items() if pair[0] in keep])
    return OgcLink(href=f"{site}{path}{'?' if query else ''}{query}", rel=rel, type=type, title=title)


def self_link(request: Request, type: str = JSON) -> OgcLink:
    path = request.scope["raw_path"].decode("latin-1")
    return link(request, "self", path, "This document", type, keep=request.query_params.keys())
