"""Limits on what is submitted. Each lies well above the largest real file."""

_MIB = 1024 * 1024

UPLOAD_BYTES = 1024 * _MIB
UNPACKED_BYTES = 1024 * _MIB
COMPRESSION_RATIO = 200
"""Real files shrink to between a tenth and a thirtieth. The ratio counts only past `RATIO_FREE_BYTES`."""
RATIO_FREE_BYTES = 32 * _MIB
ELEMENT_BYTES = 32 * _MIB
TRIPLES = 10_000_000
NESTING_DEPTH = 32
IDENTITY_BYTES = 600
"""Three of them must fit in one PostgreSQL index entry."""
UPDATE_BYTES = 32 * _MIB
UPDATE_CHANGES = 50_000
DOCUMENT_BYTES = 64 * _MIB
ARCHIVE_MEMBERS = 1000
LISTED_FINDINGS = 1_000_000
"""Further findings of a submission are counted, and not listed."""
GROUPS_PER_RULE = 200


def in_words(size: int) -> str:
    return f"{size // _MIB:,} MiB" if size >= _MIB else f"{size:,} bytes"
