"""Which service answers which path."""

import re

_OWNERS = ((re.compile(r"/api/v1/datasets/[^/]+/(submissions|updates)"), "ingest"),)
_READER = "query"


def owner(path: str) -> str:
    return next((service for pattern, service in _OWNERS if pattern.fullmatch(path)), _READER)
