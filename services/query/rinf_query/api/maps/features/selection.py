"""Selects features. Unlike a search, it spans an interval, and tests the same geometry that it returns."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import asyncpg

from rinf_chassis.db.database import Database
from rinf_contracts.values import Period
from rinf_query.api.elements.search.conditions import operands
from rinf_query.api.elements.search.hits import hits_sql
from rinf_query.api.elements.search.ordering import SortKey
from rinf_query.api.elements.search.sql.filters import Search
from rinf_query.api.elements.search.sql.parameter_sql import facts_sql, with_profiles
from rinf_query.api.maps.features.geometry import in_boxes, location_sql
from rinf_query.api.maps.features.ids import parse_feature_id
from rinf_query.api.maps.features.layers import Layer
from rinf_query.api.maps.features.query import Box
from rinf_query.tables.search.sql_builder import SqlBuilder, search_transaction


class _PerRowDayStatement(SqlBuilder):
    """A statement that reads each row's values on that row's own `day`."""

    @property
    def day(self) -> str:
        return "r.day"


@dataclass(frozen=True, kw_only=True)
class FeatureSearch(Search):
    period: Period
    boxes: Sequence[Box] = ()
    id: str | None = None
    """A feature's ID, which restricts the search to the element that the feature is, or is in."""

    def matching(self, statement: SqlBuilder, *, any_day: bool = False) -> str:
        """Select the matches, each with the `day` to show: of its days in the period, today or the nearest."""
        first, last = (f"'{day.isoformat()}'" for day in self.period)
        period, today = f"datemultirange(daterange({first}, {last}, '[]'))", f"'{self.moment.on}'::date"
        rows = super().matching(statement, any_day=True)
        if self.id is not None:
            dataset, identities = parse_feature_id(self.id)
            rows += f" AND r.dataset = {statement.bind(dataset)}"
            rows += f" AND r.identity = ANY({statement.bind(identities, 'text[]')})"
        days = f"({self.days(statement) if self.conditions else 'r.valid'})"
        so_far = f"{days} * {period} * datemultirange(daterange(NULL, {today}, '[]'))"
        day = f"coalesce(upper({so_far}) - 1, lower({days} * {period}))"
        if self.period.first == self.period.last:
            day = f"{first}::date"
        inside = in_boxes(statement, self.collection, self.boxes) if self.boxes else "true"
        return f"FROM (SELECT r.*, {day} AS day {rows} AND {days} && {period}) r WHERE {inside}"


async def select(
    database: Database, layer: Layer, selection: FeatureSearch, after: SortKey | None, limit: int | None
) -> tuple[list[asyncpg.Record], int]:
    """Return the rows of a page, and the total number of matches."""
    async with search_transaction(database) as connection:
        conditions = await with_profiles(connection, selection.moment, selection.conditions)
        selection = replace(selection, conditions=conditions)
        statement = _PerRowDayStatement(selection.moment)
        sql = hits_sql(selection, statement, after, limit, extra_columns=_extra_columns(layer, statement))
        rows = await statement.fetch(connection, sql)
        if after is None and (limit is None or len(rows) < limit):
            return rows, len(rows)
        statement = _PerRowDayStatement(selection.moment)
        [[total]] = await statement.fetch(connection, f"SELECT count(*) {selection.matching(statement)}")
    return rows, total


def _extra_columns(layer: Layer, statement: SqlBuilder) -> list[str]:
    """Return the columns that a feature needs beyond those of a search hit."""
    geometry = "json_build_array(located_by, a[0], a[1], b[0], b[1])"
    facts = ", ".join(_facts(layer, statement, name) for name in layer.parameters)
    columns = [f"(SELECT {geometry} FROM ({location_sql(statement, layer.name)}) g) AS geometry"]
    columns.append(f"json_build_array({facts}) AS facts")
    if layer.name == "sections":
        tracks = f"{statement.rows('tracks')} t WHERE t.element = r.element AND t.valid @> r.day"
        columns.append(f"(SELECT count(DISTINCT t.label) FROM {tracks}) AS tracks")
    if layer.name == "tunnels":
        namesakes = f"{statement.rows('tunnels')} t WHERE t.element = r.element AND t.label = r.label"
        columns.append(f"(SELECT count(*) FROM {namesakes} AND t.id < r.id) AS namesakes")
    return columns


def _facts(layer: Layer, statement: SqlBuilder, name: str) -> str:
    value = "json_build_array(f.applies, f.words, f.term, f.category, f.number)"
    lists = (
        f"(SELECT json_agg({value}) {facts_sql(statement, kind, subject)})"
        for kind, subject in operands(name, layer.name).items()
    )
    return f"coalesce({', '.join(lists)}, '[]')"
