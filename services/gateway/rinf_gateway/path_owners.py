"""Which service answers which path."""

import re

_OWNERS = (
    (re.compile(r"(/api/v1)?/sparql(/.*)?"), "sparql"),
    (re.compile(r"/api/v1/(session|openid|me|password-resets|tokens|users|access-requests)(/.*)?"), "ingest"),
    (re.compile(r"/api/v1/(organisations(/.*)?|organisation-names)"), "ingest"),
    (re.compile(r"/api/v1/datasets/[^/]+/(grants(/[^/]+)?|country)"), "ingest"),
    (re.compile(r"/api/v1/audit"), "ingest"),
    (re.compile(r"/api/v1/datasets/[^/]+/(submissions|updates)"), "ingest"),
    (
        re.compile(r"/api/v1/(subscriptions|alerts|confirmations|deliveries|feeds|unsubscribe)(/.*)?"),
        "notify",
    ),
)
_WRITTEN_TO_INGEST = re.compile(r"/api/v1/datasets/[^/]+/documents")
"""The query service answers a GET of the same path."""
_RESTRICTIONS = re.compile(r"/api/v1/datasets/[^/]+/speed-restrictions(/[^/]+)?")
_LAYOUT = re.compile(r"/api/v1/datasets/[^/]+/layouts/[^/]+")
_READER = "query"
_FOR_SERVICES = re.compile(r"/(api(/|$)|sparql(/|$)|ogc)")


def is_for_a_service(path: str) -> bool:
    """Every other path is the web application's."""
    return bool(_FOR_SERVICES.match(path))


def owner(path: str, method: str = "GET") -> str:
    if method == "POST" and _WRITTEN_TO_INGEST.fullmatch(path):
        return "ingest"
    if method in ("POST", "PATCH", "DELETE") and _RESTRICTIONS.fullmatch(path):
        return "ingest"
    if method == "PUT" and _LAYOUT.fullmatch(path):
        return "ingest"
    return next((service for pattern, service in _OWNERS if pattern.fullmatch(path)), _READER)
