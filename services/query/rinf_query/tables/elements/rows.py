"""Converts an element to rows of an `elements` table."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from asyncpg import Range

from rinf_contracts.network import Kind, Part
from rinf_contracts.records import ElementChange, compress, encode_identity, encode_parts
from rinf_contracts.values import days_in_force
from rinf_query.tables.elements.summaries import PointSummary, SectionSummary, summarise
from rinf_query.tables.search.search_rows import day_ranges


class ElementRow(NamedTuple):
    """The fields are the table's columns."""

    dataset: str
    kind: str
    identity: str
    period: int
    valid: "list[Range[date]]"
    body: bytes
    since_version: int
    summary: object = {}
    point_id: str | None = None
    line: str | None = None
    start_id: str | None = None
    end_id: str | None = None


def element_rows(
    dataset: str, version: int, change: ElementChange, parts: list[Part]
) -> Iterator[ElementRow]:
    for period, element in enumerate(parts):
        row = ElementRow(
            dataset=dataset,
            kind=change.kind.value,
            identity=encode_identity(change.identity),
            period=period,
            valid=day_ranges(*days_in_force(element)),
            body=compress(bytes(change.after) if len(parts) == 1 else encode_parts([element])),
            since_version=version,
        )
        if element.kind in (Kind.OPERATIONAL_POINT, Kind.SECTION):
            row = _with_summary(row, summarise(dataset, element))
        yield row


def _with_summary(row: ElementRow, summary: PointSummary | SectionSummary) -> ElementRow:
    row = row._replace(summary=summary.model_dump(mode="json"))
    if isinstance(summary, PointSummary):
        return row._replace(point_id=summary.id.strip())
    line, start, end = summary.line.strip(), summary.start.strip(), summary.end.strip()
    return row._replace(line=line, start_id=start, end_id=end)
