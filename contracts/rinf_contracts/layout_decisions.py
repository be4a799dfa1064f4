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
    """The identities of the points and sections that this version or the previous one refers to."""
    lines: list[str] = []
    """The national line IDs that this version or the previous one refers to."""


def read_payload(parcel: Parcel, chunks: Iterable[bytes]) -> LayoutPayload:
    return msgspec.json.decode(b"".join(unpack(parcel, chunks)), type=LayoutPayload)
