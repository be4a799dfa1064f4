"""Converts findings to summaries with examples, to stored rows, or to a table of every occurrence."""

from collections.abc import Iterable, Iterator

import msgspec

from rinf_contracts.findings import FindingGroup
from rinf_contracts.records import compress
from rinf_query.tables.submissions.status import FindingExample, FindingSummary
from rinf_spreadsheets.writer import Cell, Table

_MAX_EXAMPLES = 10
_COLUMNS = ("severity", "rule", "message", "element", "parameter", "value", "line", "detail")


def summary_of(group: FindingGroup) -> FindingSummary:
    examples = [
        FindingExample.model_validate(found, from_attributes=True)
        for found in group.occurrences[:_MAX_EXAMPLES]
    ]
    return FindingSummary(
        rule=group.rule, severity=group.severity, message=group.message, count=group.count, examples=examples
    )


def encode_group(group: FindingGroup) -> tuple[bytes, bytes]:
    """Return the summary and the compressed whole group, as the `findings` table stores them."""
    return summary_of(group).model_dump_json().encode(), compress(msgspec.json.encode(group))


def findings_table(groups: Iterable[FindingGroup]) -> Table:
    return Table("Findings", _COLUMNS, (row for group in groups for row in _rows(group)))


def _rows(group: FindingGroup) -> Iterator[tuple[Cell, ...]]:
    cause = (group.severity.value, group.rule, group.message)
    for found in group.occurrences:
        yield (*cause, found.element, found.parameter, found.value, found.line, found.detail)
    if unlisted := group.count - len(group.occurrences):
        yield (*cause, None, None, None, None, f"{unlisted:,} more were counted, and are not listed.")
