"""Size limits on submissions. Each is well above the largest real file."""

_MIB = 1024 * 1024

UPLOAD_BYTES = 1024 * _MIB
UNPACKED_BYTES = 1024 * _MIB
COMPRESSION_RATIO = 200
"""The maximum ratio, enforced only above `RATIO_FREE_BYTES`. Real files have ratios of 10 to 30."""
RATIO_FREE_BYTES = 32 * _MIB
ELEMENT_BYTES = 32 * _MIB
TRIPLES = 10_000_000
NESTING_DEPTH = 32
IDENTITY_BYTES = 600
"""The maximum size of an ID. Three of them must fit in one PostgreSQL index entry."""
TEXT_BYTES = 32_000
"""The maximum size of any other text. It fits in one cell of a workbook."""
GEOMETRY_BYTES = 4 * _MIB
"""The maximum size of a geometry or a gradient profile, which grow with the length of their track."""
UPDATE_BYTES = 32 * _MIB
SHEET_BYTES = 512 * _MIB
"""The maximum size of an update that is a sheet: the template of a whole country, few of whose rows are edited."""
SHEET_UNPACKED_BYTES = 2048 * _MIB
RELEASE_DAYS_AHEAD = 730
UPDATE_CHANGES = 50_000
SUCCESSION_BYTES = _MIB // 2
"""The maximum size of an update's successions, which must fit in its decision's event. That is some 4,000."""
DOCUMENT_BYTES = 64 * _MIB
EVIDENCE_BYTES = 20 * _MIB
ARCHIVE_MEMBERS = 1000
LISTED_FINDINGS = 1_000_000
"""The maximum number of findings listed for a submission. Further ones are only counted."""
GROUPS_PER_RULE = 200


def in_words(size: int) -> str:
    return f"{size // _MIB:,} MiB" if size >= _MIB else f"{size:,} bytes"
