"""The keys by which the query service tells the notify service which elements a saved route covers."""

from collections.abc import Sequence

import msgspec

from rinf_contracts.records import index_key


def covered_name(identity: Sequence[str]) -> str:
    """Encode a point's or a section's identity as one string, ignoring padding and letter case."""
    return index_key(msgspec.json.encode([part.strip().upper() for part in identity]).decode())
