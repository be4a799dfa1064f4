"""The terms of net references, and the names of their nodes."""

from hashlib import blake2b

import msgspec

from rinf_contracts.topology.references import (
    ApplicationDirection,
    NetReference,
)
from rinf_rdf.terms import ERA, RDF, era
from rinf_rdf.values.places import HAS_GEOMETRY

NET_REFERENCE, INCLUDES, SEQUENCE = map(era, ("netReference", "includes", "hasSequence"))
STARTS_AT, ENDS_AT, APPLIES_TO = map(era, ("startsAt", "endsAt", "appliesToDirection"))
ON_NETWORK, ON_ELEMENT, OFFSET = map(era, ("hasTopoCoordinate", "onLinearElement", "offsetFromOrigin"))
ON_LINE, POST, SYSTEM = map(era, ("hasLrsCoordinate", "kmPost", "hasLRS"))
POST_OFFSET = era("offsetFromKilometricPost")
FIRST, REST, NIL, LIST = (f"<{RDF}{name}>" for name in ("first", "rest", "nil", "List"))
STRUCTURE = (INCLUDES, SEQUENCE, STARTS_AT, ENDS_AT, ON_NETWORK, ON_LINE, HAS_GEOMETRY, FIRST, REST)
"""The predicates that lead from a reference to its other nodes."""
COLLECTION = "netReferences"

POINT_REFERENCE, LINEAR_REFERENCE, AREA_REFERENCE = (
    era(f"Net{name}Reference") for name in ("Point", "Linear", "Area")
)
DIRECTIONS: dict[ApplicationDirection, str] = {
    "normal": f"<{ERA}concepts/orientations/00>",
    "reverse": f"<{ERA}concepts/orientations/01>",
    "both": f"<{ERA}concepts/orientations/02>",
}
CHECKSUM = "checksum"
"""A key of `iris`. The IRIs lapse when the reference is edited, since other parts may share their nodes."""


def derived_end_name(element: str | None, offset: float | None) -> str:
    return blake2b(f"{element} {offset}".encode(), digest_size=10).hexdigest()


def checksum_of(reference: NetReference) -> str:
    return blake2b(msgspec.json.encode(_content(msgspec.to_builtins(reference))), digest_size=8).hexdigest()


def _content(value: object) -> object:
    if isinstance(value, dict):
        return {key: _content(each) for key, each in value.items() if key not in ("iri", "iris")}
    return list(map(_content, value)) if isinstance(value, list | tuple) else value
