"""The payload of a decision on an ETCS layout."""

from collections.abc import Iterable

import msgspec

from rinf_contracts.findings import FindingGroup
from rinf_contracts.parcels import Parcel, unpack

LAYOUT_NAME = r"^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$"


class LayoutPayload(msgspec.Struct):
    findings: list[FindingGroup]
    text: str = ""
    """The layout as JSON, if it is published."""
    identities: list[tuple[str, ...]] = []
    """Of the points and sections that it is tied to, or was in the version before."""
    lines: list[str] = []
    """The national line IDs that it names, likewise."""


def read_payload(parcel: Parcel, chunks: Iterable[bytes]) -> LayoutPayload:
    return msgspec.json.decode(b"".join(unpack(parcel, chunks)), type=LayoutPayload)
