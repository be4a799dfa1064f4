"""Selects the columns of a search's matches, and converts the rows to response models."""

from collections.abc import Sequence
from typing import Any

import asyncpg

from rinf_contracts.catalogue import ValueType
from rinf_query.api.elements.search.conditions import operands
from rinf_query.api.elements.search.models import Hit, PartHit, PointHit, SectionHit
from rinf_query.api.elements.search.ordering import SortKey, ordered_sql
from rinf_query.api.elements.search.sql.filters import Search
from rinf_query.api.elements.search.sql.parameter_sql import facts_sql
from rinf_query.tables.search.kinds import COLLECTION_OF, KINDS, PARENT_OF, Collection
from rinf_query.tables.search.sql_builder import SqlBuilder

Row = asyncpg.Record | dict[str, Any]

HIT_MODELS: dict[Collection, type[Hit]] = dict.fromkeys(KINDS, PartHit)
HIT_MODELS |= {"operational-points": PointHit, "sections": SectionHit}


def hits_sql(
    search: Search,
    statement: SqlBuilder,
    after: SortKey | None,
    limit: int | None,
    extra_columns: Sequence[str] = (),
) -> str:
    """Return the query for a page. Each further column is a correlated subquery, which keeps the rows' order."""
    columns = ", ".join(_column_sql(search, statement, name) for name in search.query.column)
    ends = [] if search.collection == "operational-points" else ["start", "end"]
    section = "r" if search.collection == "sections" else "s"
    return f"""
        SELECT r.number, r.text, r.dataset, r.identity, r.period, r.id, r.kind, r.label, r.managers,
            r.location_code, lower(r.valid) AS valid_from, upper(r.valid) - 1 AS valid_until,
            {"".join(f"{_end_sql(statement, section, end)}, " for end in ends)}
            {"".join(f"{column}, " for column in extra_columns)}
            {_holder_sql(search, statement)} AS holder_id, json_build_array({columns}) AS columns,
            (
                SELECT summary FROM {search.moment.elements}
                WHERE kind IN ('operational_point', 'section')
                    AND (dataset, identity, period) = (r.dataset, r.identity, r.period)
            )
        FROM ({ordered_sql(search, statement, after, limit)}) r"""


def _end_sql(statement: SqlBuilder, section: str, end: str) -> str:
    """Select the name and position of a section's end. It may be described only by a neighbour, or for other days."""
    id = f"r.{end}_id"
    if section != "r":
        id = f"(SELECT {end}_id FROM {statement.rows('sections')} s WHERE s.element = r.element)"
    return f"""(
        SELECT json_build_object('{end}_name', label, '{end}_longitude', place[0], '{end}_latitude', place[1])
        FROM {statement.points} p WHERE p.point_id = {id}
        ORDER BY p.valid @> {statement.day} DESC, p.dataset = r.dataset DESC, p.dataset, p.identity LIMIT 1
    ) AS at_{end}"""


def _holder_sql(search: Search, statement: SqlBuilder) -> str:
    holders = {PARENT_OF.get(kind) for kind in KINDS[search.collection]}
    labels = [
        f"(SELECT label FROM {statement.rows(collection)} h WHERE h.element = r.element AND h.id = r.holder)"
        for collection in sorted({COLLECTION_OF[holder] for holder in holders if holder in PARENT_OF})
    ]
    return f"coalesce({', '.join(labels)})" if labels else "NULL"


def _column_sql(search: Search, statement: SqlBuilder, name: str) -> str:
    lists = []
    for kind, subject in operands(name, search.collection).items():
        numeric = subject.parameter.type in (ValueType.INTEGER, ValueType.DECIMAL)
        value = "coalesce(to_jsonb(f.number), to_jsonb(f.words))" if numeric else "f.words"
        lists.append(f"(SELECT json_agg(DISTINCT {value}) {facts_sql(statement, kind, subject)})")
    return f"coalesce({', '.join(lists)}, '[]')"


def to_hits(search: Search, rows: Sequence[Row]) -> list[Hit]:
    model = HIT_MODELS[search.collection]
    return [
        model.model_validate(
            {
                **(_as_part(row) if model is PartHit else row["summary"]),
                **(row.get("at_start") or {}),
                **(row.get("at_end") or {}),
                "primary_location_code": row["location_code"],
                "managers": row["managers"],
                "values": dict(zip(search.query.column, row["columns"], strict=True)),
            }
        )
        for row in rows
    ]


def _as_part(row: Row) -> dict[str, object]:
    element = row["summary"]
    return {
        **element,
        **{key: row[key] for key in ("kind", "holder_id", "valid_from", "valid_until")},
        "id": row["label"],
        "manager": next(iter(row["managers"]), None),
        "point": element.get("id"),
        "point_name": element.get("name"),
    }
