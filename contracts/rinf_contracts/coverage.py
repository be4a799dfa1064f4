"""How the query service tells the notify service what a saved route covers."""

from collections.abc import Sequence

from rinf_contracts.records import encode_identity


def covered_name(identity: Sequence[str]) -> str:
    """A point's or a section's identity as one text. Padding and letter case tell no two apart."""
    return encode_identity([part.strip().upper() for part in identity])
