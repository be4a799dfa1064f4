"""A feature's ID, which outlasts changes to its values: DATASET:KEY, then a tunnel's or a signal's name.

`@N` after a key tells its later periods of validity apart, and after a name the further parts of that name.
"""

from collections.abc import Sequence
from urllib.parse import quote, unquote

from rinf_contracts.records import decode_identity, encode_identity


def feature_id(dataset: str, identity: str, period: int, part: tuple[str, int] | None = None) -> str:
    element = _encode([dataset, *decode_identity(identity)], period)
    return f"{element}:{_encode([part[0]], part[1])}" if part else element


def parse_feature_id(id: str) -> tuple[str, list[str]]:
    """Return the dataset, and the identities of the point and of the section that the ID could start with."""
    pieces = (unquote(piece.partition("@")[0].replace("~", "%")) for piece in id.split(":"))
    dataset, *key = (piece.replace("\0", "") for piece in pieces)
    return dataset, [encode_identity(key[:1]), encode_identity(key[:3])]


def _encode(texts: Sequence[str], number: int) -> str:
    # A tilde for the per cent sign, so that the ID stands in a path as it is.
    escaped = (quote(text, safe="").replace("~", "%7E").replace("%", "~") for text in texts)
    return ":".join(escaped) + (f"@{number}" if number else "")
