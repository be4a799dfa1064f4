"""Builds absolute links that keep the request's filters."""

from collections.abc import Collection
from urllib.parse import urlencode

from fastapi import Request

from rinf_query.api.maps.features.models import OgcLink
from rinf_query.api.maps.features.query import OgcQuery
from rinf_query.api.maps.site import site_url

JSON, GEOJSON, JSON_SCHEMA = "application/json", "application/geo+json", "application/schema+json"


def link(
    request: Request,
    rel: str,
    path: str,
    title: str,
    type: str = JSON,
    *,
    keep: Collection[str] = tuple(OgcQuery.model_fields),
) -> OgcLink:
    site = site_url(request)
    query = urlencode([pair for pair in request.query_params.multi_items() if pair[0] in keep])
    return OgcLink(href=f"{site}{path}{'?' if query else ''}{query}", rel=rel, type=type, title=title)


def self_link(request: Request, type: str = JSON) -> OgcLink:
    path = request.scope["raw_path"].decode("latin-1")
    return link(request, "self", path, "This document", type, keep=request.query_params.keys())
