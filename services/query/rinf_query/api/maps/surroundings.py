"""Reads part of the track-level network: some linear elements, with what joins them and lies on them."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from rinf_chassis.db.database import Connection
from rinf_contracts.network import Kind, Part
from rinf_contracts.records import decode_parts, decompress
from rinf_contracts.topology.readings import is_iri
from rinf_query.tables.moments import Moment
from rinf_query.tables.topology.reading import topology_at
from rinf_query.tables.topology.rows import linear_key
from rinf_query.tables.validity import as_on
from rinf_topology.spans import elements_named_by


class RowKey(NamedTuple):
    dataset: str
    kind: str
    identity: str


def topology_sql(moment: Moment) -> str:
    """Return a subquery for the rows of `topology` that apply. It needs an alias."""
    return f"(SELECT * FROM {topology_at(moment)} known WHERE valid @> '{moment.on.isoformat()}'::date)"


class Surroundings:
    """Collects elements of datasets as they are on the day. Each is read once."""

    def __init__(self, connection: Connection, moment: Moment) -> None:
        self._connection, self._moment = connection, moment
        self._bodies: dict[RowKey, bytes] = {}
        self._parts: dict[RowKey, Part] = {}

    async def read(self, condition: str, *arguments: object) -> None:
        """Add the elements that have a row in `topology` which meets the condition."""
        rows = await self._connection.fetch(
            f"""
            SELECT t.dataset, t.element_kind, t.identity, (
                SELECT body FROM {self._moment.elements}
                WHERE (kind, dataset, identity, period) = (t.element_kind, t.dataset, t.identity, t.period)
            )
            FROM (
                SELECT DISTINCT dataset, element_kind, identity, period FROM {topology_sql(self._moment)} topology
                WHERE {condition}
            ) t ORDER BY 1, 2, 3, t.period""",
            *arguments,
        )
        self._bodies |= {RowKey(*row[:3]): row[3] for row in rows}

    async def read_linear_elements(self, keys: Collection[int]) -> None:
        if keys:
            await self.read("key = ANY($1)", list(keys))

    async def read_on(self, keys: Collection[int], kinds: Iterable[Kind] = Kind) -> None:
        """Add the elements with a part of these kinds that lies on, or joins, one of the linear elements."""
        if keys:
            await self.read("lies_on && $1::bigint[] AND kind = ANY($2)", list(keys), list(kinds))

    def parts(self) -> dict[RowKey, Part]:
        """Decode what has been read. Call it in a thread."""
        for key in self._bodies.keys() - self._parts.keys():
            self._parts[key] = as_on(decode_parts(decompress(self._bodies[key]))[0], self._moment.on)
        return {key: self._parts[key] for key in sorted(self._parts)}

    def seen_from(self, dataset: str) -> dict[RowKey, Part]:
        """Return a dataset's elements, after those of others that name linear elements only by IRI.

        Any other ID is local, and would be taken for one of this dataset's.
        """
        parts = self.parts()
        foreign = {
            key: part
            for key, part in parts.items()
            if key.dataset != dataset and all(map(is_iri, elements_named_by(part)))
        }
        return foreign | {key: part for key, part in parts.items() if key.dataset == dataset}


def keys_of(dataset: str, ids: Iterable[str]) -> set[int]:
    return {linear_key(dataset, id) for id in ids}
