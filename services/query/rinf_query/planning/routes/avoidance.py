"""Resolves the points that a query avoids. One that has lapsed or been withdrawn is ignored without an error."""

from collections.abc import Sequence
from dataclasses import dataclass

from rinf_chassis.db.database import Database
from rinf_chassis.db.normalisation import plain_words
from rinf_chassis.http.problems import Problem
from rinf_query.planning.network.graph import NetworkGraph
from rinf_query.planning.routes.stops import known_id, node_of
from rinf_query.planning.successions.points import renamed_id
from rinf_query.tables.moments import Moment
from rinf_query.tables.search.point_lookup import resolve_point


@dataclass(frozen=True)
class AvoidResolver:
    database: Database
    graph: NetworkGraph
    moment: Moment
    datasets: list[str]
    lenient: bool = False
    """Also ignore texts that name no point. For saved routes, whose texts were valid when they were saved."""

    async def node_ids(self, texts: Sequence[str]) -> list[str]:
        """Return the nodes to avoid. Raise a 422 `Problem` for a text that never named a point."""
        return [
            id
            for text in texts
            for id in await self._resolve(text)
            if id and any(point.valid.covers(self.moment.on) for point in self.graph.descriptions(id))
        ]

    async def pin_to_id(self, text: str) -> str:
        """Replace a name with its point's ID, which survives a renaming."""
        ids = await self._resolve(text)
        return (ids[0] or text) if len(ids) == 1 else text

    async def _resolve(self, text: str) -> list[str | None]:
        pieces = text.split(",")
        ids = [renamed_id(self.graph, it, self.moment.on) or known_id(self.graph, it) for it in pieces]
        if await self._were_ids({piece.strip() for piece, id in zip(pieces, ids, strict=True) if not id}):
            return ids
        try:
            return [known_id(self.graph, text) or await self._resolve_name(text)]
        except Problem as problem:
            if self.lenient and problem.status < 500:
                return ids
            raise

    async def _were_ids(self, texts: set[str]) -> bool:
        query = "SELECT count(DISTINCT point_id) FROM history.elements WHERE point_id = ANY($1)"
        return not texts or await self.database.pool.fetchval(query, list(texts)) == len(texts)

    async def _resolve_name(self, text: str) -> str | None:
        words = plain_words(text)
        try:
            place = await resolve_point(self.database, text, self.moment, self.datasets)
        except Problem as problem:
            if problem.kind == "lapsed-point":
                return None
            former = await self._former_names()
            in_part = (
                words and problem.kind == "unknown-point" and any(f" {words} " in f" {n} " for n in former)
            )
            if words in former or in_part:
                return None
            raise
        # The name of a withdrawn point must not pass to a neighbour whose name holds it.
        if words not in map(plain_words, (place.name, place.id)) and words in await self._former_names():
            return None
        return node_of(self.graph, place)

    async def _former_names(self) -> set[str]:
        rows = await self.database.pool.fetch(
            f"""
            SELECT DISTINCT point_id, summary->>'name' FROM history.elements former
            WHERE point_id IS NOT NULL
                AND NOT EXISTS (SELECT FROM {self.moment.elements} WHERE point_id = former.point_id)
            """
        )
        return {plain_words(name) for row in rows for name in row.values() if name} - {""}
