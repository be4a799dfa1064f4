"""Selects rows of `topology`, for searches and for OGC API Features."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, NamedTuple

import asyncpg
import shapely
from msgspec import Meta

from rinf_chassis.db.database import Connection
from rinf_contracts.network import TOPOLOGY_KINDS, Kind
from rinf_contracts.topology.readings import is_iri
from rinf_contracts.values import Period
from rinf_query.api.elements.topology.locations import locate_rows, rows_on, shape_of, valid_in
from rinf_query.tables.moments import Moment
from rinf_query.tables.search.name_matching import NameQuery
from rinf_query.tables.search.sql_builder import SqlBuilder
from rinf_query.tables.topology.reading import ORDER, has_id, topology_at, with_bodies

Bounds = tuple[float, float, float, float]
"""West, south, east and north."""
_MAX_PROBED_KEYS = 5000
"""For more linear elements than this, one scan of the rows is quicker than an index probe for each."""
_ROW = f"hashtextextended(concat_ws(' ', {ORDER}), 0)"
"""A number that tells a row from the others."""
_Count = Annotated[int, Meta(ge=0, lt=2**31)]


class TopologyKey(NamedTuple):
    """The place of a row in a list."""

    rank: _Count
    element_kind: str
    dataset: str
    identity: str
    period: _Count
    position: _Count


@dataclass(frozen=True, kw_only=True)
class TopologySelection:
    moment: Moment
    period: Period
    kinds: Sequence[Kind] = ()
    """Empty for all."""
    datasets: Sequence[str] | None = None
    wording: NameQuery | None = None
    id: str | None = None
    identities: Sequence[str] | None = None
    lying_on: Sequence[int] | None = None
    """The keys of linear elements."""
    boxes: Sequence[Bounds] = ()
    with_unlocated: bool = False
    """Whether what has no geometry counts as inside the boxes."""

    async def page(
        self, connection: Connection, after: TopologyKey | None, limit: int
    ) -> tuple[list[asyncpg.Record], int]:
        """Return up to `limit` rows with their bodies and rank, and the number of all matches."""
        statement = SqlBuilder(self.moment)
        rows = await self._matching(connection, statement)
        count, arguments = f"SELECT count(*) {rows}", list(statement.arguments)
        rank = self._rank(statement)
        order = f"{rank}, {ORDER}" if self.wording else ORDER
        if after:
            types = ("int", "text", "text", "text", "int", "int")
            values = list(zip(after, types, strict=True))[0 if self.wording else 1 :]
            rows += f" AND ({order}) > ({', '.join(statement.bind(*each) for each in values)})"
        # A ranked list reads all its matches anyway, so it counts them in the same scan.
        total = "count(*) OVER ()" if self.wording and not after else "NULL"
        first = f"SELECT r.*, {rank} AS rank, {total} AS total {rows} ORDER BY {order} LIMIT {limit}"
        found = await statement.fetch(connection, f"{with_bodies(self.moment, first)} ORDER BY rank, {ORDER}")
        if after is None and len(found) < limit:
            return found, len(found)
        return found, (found and found[0]["total"]) or await connection.fetchval(count, *arguments)

    async def validities(self, connection: Connection, statement: SqlBuilder) -> str:
        """Return the query of the column `valid` of the matches."""
        return f"SELECT valid {await self._matching(connection, statement)}"

    def _rank(self, statement: SqlBuilder) -> str:
        """Rank by the whole name or short ID, then by a name's start, then by its length."""
        if not self.wording:
            return "0"
        phrase = statement.bind(" ".join(spellings[0] for spellings in self.wording.words))
        return f"""(CASE WHEN r.name = {phrase} OR r.search_text = r.name || ' ' || {phrase} THEN 0
            WHEN starts_with(r.name, {phrase}) THEN 1000 ELSE 2000 END + length(r.name))"""

    async def _matching(self, connection: Connection, statement: SqlBuilder) -> str:
        source, tests = topology_at(self.moment), self._tests(statement)
        if self.boxes:
            source, misses = await self._near_boxes(connection, statement)
            if misses:
                tests.append(f"{_ROW} <> ALL({statement.bind(misses, 'int8[]')})")
        return f"FROM {source} r WHERE {' AND '.join(tests)}"

    def _tests(self, statement: SqlBuilder) -> list[str]:
        tests = [valid_in(self.period)]
        if self.kinds:
            holders = (Kind.OPERATIONAL_POINT, Kind.SECTION)
            elements = {
                each for kind in self.kinds for each in ([kind] if kind in TOPOLOGY_KINDS else holders)
            }
            tests += [
                f"r.{name} IN ({_literals(kinds)})"
                for name, kinds in (("element_kind", elements), ("kind", self.kinds))
            ]
        if self.datasets is not None:
            tests.append(f"r.dataset = ANY({statement.bind(self.datasets, 'text[]')})")
        if self.identities is not None:
            tests.append(f"r.identity = ANY({statement.bind(self.identities, 'text[]')})")
        if self.id is not None:
            tests.append(has_id(self.id))
        if self.wording:
            is_id = is_iri(self.wording.text) or not self.wording.words
            tests.append(has_id(self.wording.text) if is_id else self.wording.matches(statement, "r"))
        if self.lying_on is not None:
            tests.append(f"r.lies_on && {statement.bind(self.lying_on, 'int8[]')}")
        return tests

    async def _near_boxes(self, connection: Connection, statement: SqlBuilder) -> tuple[str, list[int]]:
        """Return a subquery of the rows whose own box or whose linear element's touches a box, and the false hits."""
        touches, inside = (
            "(" + " OR ".join(f"r.box {test} '({w},{s}),({e},{n})'::box" for w, s, e, n in self.boxes) + ")"
            for test in ("&&", "<@")
        )
        rows = topology_at(self.moment)
        pieces = [f"SELECT * FROM {rows} r WHERE {touches}"]
        if list(self.kinds) != [Kind.LINEAR_ELEMENT]:
            pieces.append(await self._derived_from(connection, touches))
        if self.with_unlocated:
            pieces.append(f"SELECT * FROM {rows} r WHERE box IS NULL AND NOT is_derived")
            located = f"SELECT FROM {rows} r WHERE key = ANY(u.lies_on) AND box IS NOT NULL AND {valid_in(self.period)}"
            uncharted = await self._derived_from(connection, "r.box IS NULL AND NOT r.is_derived")
            pieces.append(f"SELECT * FROM ({uncharted}) u WHERE NOT EXISTS ({located} OFFSET 0)")
        across = f"{touches} AND NOT {inside}"
        doubtful = (
            f"SELECT * FROM {rows} r WHERE {across} UNION ALL {await self._derived_from(connection, across)}"
        )
        return f"({' UNION ALL '.join(pieces)})", await self._outside(connection, doubtful)

    async def _derived_from(self, connection: Connection, condition: str) -> str:
        """Select the rows that are drawn along any of the linear elements that meet the condition."""
        rows = topology_at(self.moment)
        chosen = f"SELECT key FROM {rows} r WHERE kind = 'linear_element' AND {condition} AND {valid_in(self.period)}"
        keys = [key for (key,) in await connection.fetch(f"{chosen} LIMIT {_MAX_PROBED_KEYS + 1}")]
        if len(keys) <= _MAX_PROBED_KEYS:
            array = f"'{{{','.join(map(str, keys))}}}'::int8[]"
            return f"(SELECT DISTINCT ON ({ORDER}) * FROM ({rows_on(self.moment, array)}) r WHERE is_derived)"
        # IS TRUE makes the planner hash the keys once, where it would otherwise join them to each row.
        return f"""SELECT * FROM {rows} d WHERE is_derived AND (
            (lies_on[1] IN ({chosen})) IS TRUE OR cardinality(lies_on) > 1
            AND EXISTS (SELECT FROM unnest(lies_on[2:]) other WHERE (other IN ({chosen})) IS TRUE)
        )"""

    async def _outside(self, connection: Connection, doubtful: str) -> list[int]:
        """Test the rows at the edges of the boxes by their real geometry, and return those that miss."""
        statement = SqlBuilder(self.moment)
        matches = f"SELECT *, {_ROW} AS row FROM ({doubtful}) r WHERE {' AND '.join(self._tests(statement))}"
        rows = await statement.fetch(connection, with_bodies(self.moment, matches))
        areas = [
            shapely.MultiPoint([(w, s), (w, n), (e, s), (e, n)]).convex_hull for w, s, e, n in self.boxes
        ]
        located = await locate_rows(connection, self.moment, self.period, rows)
        return [
            row["row"]
            for row, (_, location) in zip(rows, located, strict=True)
            if not (any(shapely.intersects(areas, shape_of(location))) if location else self.with_unlocated)
        ]


def _literals(kinds: Sequence[Kind] | set[Kind]) -> str:
    return ", ".join(f"'{kind.value}'" for kind in sorted(kinds))
