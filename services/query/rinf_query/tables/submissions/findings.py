"""Converts findings to summaries with examples, to stored rows, or to a table of every occurrence."""

from collections.abc import Iterable, Iterator

import msgspec

from rinf_compatibility.harms import EXAMPLES, harm_of, ranked
from rinf_contracts.findings import FindingGroup
from rinf_contracts.records import compress
from rinf_query.tables.submissions.status import FindingExample, FindingSummary
from rinf_spreadsheets.writer import Cell, Table

_COLUMNS = ("severity", "rule", "message", "element", "parameter", "value", "line", "detail", "harm")


def summary_of(group: FindingGroup) -> FindingSummary:
    examples = [
        FindingExample.model_validate(found, from_attributes=True) for found in group.occurrences[:EXAMPLES]
    ]
    return FindingSummary(
        rule=group.rule, severity=group.severity, message=group.message, count=group.count, examples=examples
    )


def encode_group(group: FindingGroup) -> tuple[bytes, bytes]:
    """Return the summary and the compressed whole group, as the `findings` table stores them."""
    summary = summary_of(group).model_dump_json(exclude={"harm"})
    return summary.encode(), compress(msgspec.json.encode(group))


def findings_table(groups: Iterable[FindingGroup]) -> Table:
    return Table("Findings", _COLUMNS, (row for group in ranked(groups) for row in _rows(group)))


def _rows(group: FindingGroup) -> Iterator[tuple[Cell, ...]]:
    cause = (group.severity.value, group.rule, group.message)
    harm = harm_of(group.rule, group.severity, group.occurrences).value
    for found in group.occurrences:
        yield (*cause, found.element, found.parameter, found.value, found.line, found.detail, harm)
    if unlisted := group.count - len(group.occurrences):
        yield (*cause, None, None, None, None, f"{unlisted:,} more were counted, and are not listed.", harm)
