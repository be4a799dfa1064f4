"""Buffering of an export's output."""

from collections.abc import Iterable, Iterator

_BLOCK_BYTES = 256 * 1024


def in_blocks(pieces: Iterable[bytes]) -> Iterator[bytes]:
    """Join small pieces into blocks that are worth sending."""
    block = bytearray()
    for piece in pieces:
        block += piece
        if len(block) >= _BLOCK_BYTES:
            yield bytes(block)
            block.clear()
    yield bytes(block)
