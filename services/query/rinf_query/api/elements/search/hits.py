"""Fills in what is shown of the rows that a search found."""

from collections.abc import Sequence

import asyncpg

from rinf_contracts.catalogue import ValueType
from rinf_query.api.elements.search.conditions import subjects
from rinf_query.api.elements.search.models import Hit, PartHit, PointHit, SectionHit
from rinf_query.api.elements.search.ordering import Position, ordered
from rinf_query.api.elements.search.sql.filters import Search
from rinf_query.api.elements.search.sql.parameter_sql import values
from rinf_query.tables.search.kinds import COLLECTION_OF, HOLDER_OF, KINDS, Collection
from rinf_query.tables.search.statement import Statement

_SHAPES: dict[Collection, type[Hit]] = {"operational-points": PointHit, "sections": SectionHit}


def shape_of(collection: Collection) -> type[Hit]:
    return _SHAPES.get(collection, PartHit)


def hits_sql(
    search: Search,
    statement: Statement,
    after: Position | None,
    limit: int | None,
    further: Sequence[str] = (),
) -> str:
    """Everything beside the rows themselves is a subquery for each, which keeps their order."""
    columns = ", ".join(_column(search, statement, name) for name in search.query.column)
    ends = [] if search.collection == "operational-points" else ["start", "end"]
    section = "r" if search.collection == "sections" else "s"
    return f"""
        SELECT r.number, r.text, r.dataset, r.identity, r.period, r.id, r.kind, r.label, r.managers,
            r.location_code, lower(r.valid) AS valid_from, upper(r.valid) - 1 AS valid_until,
            {"".join(f"{_end(statement, section, end)}, " for end in ends)}
            {"".join(f"{column}, " for column in further)}
            {_holder(search, statement)} AS holder_id, json_build_array({columns}) AS columns,
            (
                SELECT summary FROM {search.moment.elements}
                WHERE kind IN ('operational_point', 'section')
                    AND (dataset, identity, period) = (r.dataset, r.identity, r.period)
            )
        FROM ({ordered(search, statement, after, limit)}) r"""


def _end(statement: Statement, section: str, end: str) -> str:
    """A border point may be described only by the neighbour, or only for other days."""
    id = f"r.{end}_id"
    if section != "r":
        id = f"(SELECT {end}_id FROM {statement.rows('sections')} s WHERE s.element = r.element)"
    return f"""(
        SELECT json_build_object('{end}_name', label, '{end}_longitude', place[0], '{end}_latitude', place[1])
        FROM {statement.points} p WHERE p.point_id = {id}
        ORDER BY p.valid @> {statement.day} DESC, p.dataset = r.dataset DESC, p.dataset, p.identity LIMIT 1
    ) AS at_{end}"""


def _holder(search: Search, statement: Statement) -> str:
    holders = {HOLDER_OF.get(kind) for kind in KINDS[search.collection]}
    labels = [
        f"(SELECT label FROM {statement.rows(collection)} h WHERE h.element = r.element AND h.id = r.holder)"
        for collection in sorted({COLLECTION_OF[holder] for holder in holders if holder in HOLDER_OF})
    ]
    return f"coalesce({', '.join(labels)})" if labels else "NULL"


def _column(search: Search, statement: Statement, name: str) -> str:
    lists = []
    for kind, subject in subjects(name, search.collection).items():
        numeric = subject.parameter.type in (ValueType.INTEGER, ValueType.DECIMAL)
        value = "coalesce(to_jsonb(f.number), to_jsonb(f.words))" if numeric else "f.words"
        lists.append(f"(SELECT json_agg(DISTINCT {value}) {values(statement, kind, subject)})")
    return f"coalesce({', '.join(lists)}, '[]')"


def hits(search: Search, rows: Sequence[asyncpg.Record]) -> list[Hit]:
    shape = shape_of(search.collection)
    return [
        shape.model_validate(
            {
                **(_as_part(row) if shape is PartHit else row["summary"]),
                **(row.get("at_start") or {}),
                **(row.get("at_end") or {}),
                "primary_location_code": row["location_code"],
                "managers": row["managers"],
                "values": dict(zip(search.query.column, row["columns"], strict=True)),
            }
        )
        for row in rows
    ]


def _as_part(row: asyncpg.Record) -> dict[str, object]:
    element = row["summary"]
    return {
        **element,
        **{key: row[key] for key in ("kind", "holder_id", "valid_from", "valid_until")},
        "id": row["label"],
        "manager": next(iter(row["managers"]), None),
        "point": element.get("id"),
        "point_name": element.get("name"),
    }
