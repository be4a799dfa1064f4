"""Maps each path to the service that handles it."""

import re

_OWNERS = (
    (re.compile(r"(/api/v1)?/sparql(/.*)?"), "sparql"),
    (re.compile(r"/api/v1/(session|openid|me|password-resets|tokens|users|access-requests)(/.*)?"), "ingest"),
    (re.compile(r"/api/v1/email-verifications(/.*)?"), "ingest"),
    (re.compile(r"/api/v1/(organisations(/.*)?|organisation-names)"), "ingest"),
    (re.compile(r"/api/v1/datasets/[^/]+/(grants(/[^/]+)?|country|policy)"), "ingest"),
    (re.compile(r"/api/v1/audit"), "ingest"),
    (re.compile(r"/api/v1/datasets/[^/]+/(submissions|updates)"), "ingest"),
    (
        re.compile(r"/api/v1/(subscriptions|alerts|confirmations|deliveries|feeds|unsubscribe)(/.*)?"),
        "notify",
    ),
)
_WRITES_TO_INGEST = re.compile(
    r"(POST|DELETE) /api/v1/datasets/[^/]+/documents"
    r"|(POST|PATCH|DELETE) /api/v1/datasets/[^/]+/speed-restrictions(/[^/]+)?"
    r"|PUT /api/v1/datasets/[^/]+/layouts/[^/]+"
)
"""The query service handles a GET of the same paths."""
_FOR_SERVICES = re.compile(r"/(api(/|$)|sparql(/|$)|ogc)")


def is_for_a_service(path: str) -> bool:
    """Return whether the path is proxied. Every other path is the web application's."""
    return bool(_FOR_SERVICES.match(path))


def owner(path: str, method: str = "GET") -> str:
    if _WRITES_TO_INGEST.fullmatch(f"{method} {path}"):
        return "ingest"
    return next((service for pattern, service in _OWNERS if pattern.fullmatch(path)), "query")
