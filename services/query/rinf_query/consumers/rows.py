"""Turns a batch of a decision's records into rows. For a whole country this runs in a worker process."""

import gc
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from functools import partial
from typing import Any, get_args

from rinf_contracts.events import Decision, SubmissionPublished, SubmissionUnchanged
from rinf_contracts.findings import FindingGroup
from rinf_contracts.network import Kind
from rinf_contracts.records import (
    ElementChange,
    StandingFindings,
    decode_parts,
    encode_identity,
    read_all_records,
)
from rinf_contracts.standing_updates.values import MergedValue
from rinf_contracts.values import member_state
from rinf_query.tables.elements.rows import ElementRow, element_rows
from rinf_query.tables.search.facts import FactCollector, FactRow
from rinf_query.tables.search.search_rows import SearchRow, search_rows
from rinf_query.tables.submissions.findings import encode_group
from rinf_query.tables.submissions.standing_findings import WHOLE_NETWORK_RULES, StandingRow, standing_rows
from rinf_query.tables.topology.rows import TopologyRow, has_topology_rows, topology_rows


@dataclass
class RowBatch:
    replaced: dict[str, list[str]] = field(default_factory=dict)
    """The identities of the elements whose old rows are replaced, by kind. An ID may recur across kinds."""
    elements: list[ElementRow] = field(default_factory=list)
    search_rows: list[SearchRow] = field(default_factory=list)
    facts: list[FactRow] = field(default_factory=list)
    topology: list[TopologyRow] = field(default_factory=list)
    findings: list[tuple[bytes, bytes]] = field(default_factory=list)
    """Each group's summary, and the compressed whole group."""
    standing: list[StandingRow] = field(default_factory=list)
    """The findings by element."""
    rechecked: list[tuple[str, ...]] = field(default_factory=list)
    """The elements whose standing findings an update replaces."""
    kept_rules: Sequence[str] = WHOLE_NETWORK_RULES
    """The rules that the update has not checked again, whose findings stay."""
    merged: list[MergedValue] = field(default_factory=list)
    country: str | None = None

    def __getstate__(self) -> dict[str, Any]:
        """Convert named tuples to plain ones: pickle calls Python code twice for each named tuple."""
        return vars(self) | {name: list(map(tuple, getattr(self, name))) for name in _NAMED_ROWS}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        for name, row_type in _NAMED_ROWS.items():
            setattr(self, name, list(map(partial(tuple.__new__, row_type), state[name])))


_NAMED_ROWS = {f.name: row for f in fields(RowBatch) for row in get_args(f.type) if hasattr(row, "_fields")}
"""The fields of `RowBatch` that are lists of named tuples, with the type of those."""


def replaces_all_findings(decision: Decision) -> bool:
    return (
        isinstance(decision, SubmissionPublished | SubmissionUnchanged)
        and decision.submission.kind == "dataset"
    )


def rows_of(decision: Decision, batch: bytes) -> RowBatch:
    gc.disable()  # Millions of objects and no cycles: looking for them would take as long as the work.
    try:
        return _rows_of(decision, batch)
    finally:
        gc.enable()


def _rows_of(decision: Decision, batch: bytes) -> RowBatch:
    rows, submission = RowBatch(), decision.submission
    replaces_findings = replaces_all_findings(decision)
    groups: list[FindingGroup] = []
    profiles = FactCollector(submission.dataset)
    for record in read_all_records([batch]):
        if isinstance(record, FindingGroup):
            rows.findings.append(encode_group(record))
            if replaces_findings:
                groups.append(record)
        elif isinstance(record, StandingFindings):
            rows.rechecked = record.identities
            rows.kept_rules = [rule for rule in WHOLE_NETWORK_RULES if rule not in record.network_rules]
            rows.standing = standing_rows(submission.dataset, record.groups)
        elif isinstance(record, MergedValue):
            rows.merged.append(record)
        elif isinstance(record, ElementChange) and isinstance(decision, SubmissionPublished):
            _add_element(rows, decision, record, profiles)
    rows.facts = [fact for facts in profiles.facts.values() for fact in facts]
    if replaces_findings:
        rows.standing = standing_rows(submission.dataset, groups)
    return rows


def _add_element(
    rows: RowBatch, decision: SubmissionPublished, change: ElementChange, profiles: FactCollector
) -> None:
    dataset, identity = decision.submission.dataset, encode_identity(change.identity)
    parts = decode_parts(change.after)
    if change.change != "added":
        rows.replaced.setdefault(change.kind.value, []).append(identity)
    rows.elements.extend(element_rows(dataset, decision.version, change, parts))
    if change.kind is Kind.HEADER:
        rows.country = member_state(parts)
    elif change.kind in (Kind.OPERATIONAL_POINT, Kind.SECTION):
        for period, element in enumerate(parts):
            rows.search_rows.extend(search_rows(dataset, identity, period, element, profiles))
    if has_topology_rows(change.kind, bytes(change.after)):
        for period, element in enumerate(parts):
            rows.topology.extend(topology_rows(dataset, identity, period, element))
