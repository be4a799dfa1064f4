"""Tries a change that is not published on the watched routes."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from uuid import UUID

from starlette.datastructures import State

from rinf_chassis.admission import checkpoint, run_in_thread
from rinf_chassis.db.database import Database
from rinf_contracts.records import ElementChange, compress, decode_parts, encode_identity, encode_parts
from rinf_contracts.successions import Succession
from rinf_query.planning.network.snapshots import DatasetVersion, NetworkSnapshot
from rinf_query.planning.network.stored import ROUTING_KINDS, read_elements
from rinf_query.planning.saved_routes.forecast import Forecaster
from rinf_query.planning.saved_routes.outlook import Standing, diff_outlooks
from rinf_query.planning.saved_routes.store import read_routes
from rinf_query.planning.saved_routes.touches import Touches, fetch_movable, within_reach
from rinf_query.tables.submissions.route_impact import NO_IMPACT, RouteImpact
from rinf_query.tables.undertakings.check_queue import BY_JOURNEY

_BATCH_ROUTES = 200
_BATCH_ELEMENTS = 1000
_COVERING = "SELECT saved_route FROM saved_route_elements WHERE element = ANY($1)"
# What a route covers is not known before its first check, and a line anywhere may mend one that is cut.
_CANDIDATES = f"""
    SELECT id FROM saved_routes WHERE id IN ({_COVERING}) OR id = ANY($2) OR provisional
        OR (cut AND $3) OR (stranded AND $4 AND (query->>'avoid_incompatible')::boolean)
    ORDER BY {BY_JOURNEY}
"""
_ROUTES = "SELECT id, organisation, query, train, saved_points FROM saved_routes WHERE id = ANY($1)"


@dataclass(frozen=True)
class PlannedChange:
    submission: UUID
    dataset: str
    changes: Sequence[ElementChange]
    successions: Sequence[Succession] = ()

    def touches(self) -> Touches:
        touches = Touches()
        for change in self.changes:
            checkpoint()
            touches.add(self.dataset, change)
        return touches

    def applied_to(self, snapshot: NetworkSnapshot) -> NetworkSnapshot:
        """Return the network as it would be."""
        version = snapshot.versions.get(self.dataset, DatasetVersion(0)).number + 1
        elements = dict(snapshot.elements.get(self.dataset, {}))
        routing = [change for change in self.changes if change.kind in ROUTING_KINDS]
        for start in range(0, len(routing), _BATCH_ELEMENTS):
            checkpoint()
            keys, rows = [], []
            for change in routing[start : start + _BATCH_ELEMENTS]:
                elements.pop(key := change.kind.value + encode_identity(change.identity), None)
                for part in decode_parts(change.after):
                    keys.append(key)
                    rows.append((version, compress(encode_parts([part]))))
            for key, element in zip(keys, read_elements(self.dataset, rows), strict=True):
                elements[key] = (*elements.get(key, ()), element)
        versions = {**snapshot.versions, self.dataset: DatasetVersion(version, self.submission)}
        successions = [*snapshot.lineage(self.dataset).successions, *self.successions]
        return snapshot.at(
            versions, {self.dataset: elements}, {self.dataset: successions} if successions else {}
        )


async def count_impact(state: State, planned: PlannedChange, today: date) -> RouteImpact:
    """Check each route that may be affected twice: on the network as it is, and as it would be."""
    database: Database = state.undertakings
    touches, present = await run_in_thread(planned.touches), await Forecaster.at_present(state)
    movable = await fetch_movable(database, touches)
    drawn = await within_reach(present.snapshot.graph, touches, movable) if movable else []
    ids = [id for (id,) in await database.pool.fetch(_CANDIDATES, list(touches.near), drawn, *touches.mends)]
    if not (ids and planned.changes):
        return NO_IMPACT
    before = present.trying(present.snapshot)
    after = present.trying(await run_in_thread(planned.applied_to, present.snapshot))
    counts = Counter[str]()
    for start in range(0, len(ids), _BATCH_ROUTES):
        routes = await read_routes(
            database, await database.pool.fetch(_ROUTES, ids[start : start + _BATCH_ROUTES])
        )
        routes = [route._replace(seeks_alternative=False) for route in routes]
        for old, new in zip(
            await before.forecast(routes, today), await after.forecast(routes, today), strict=True
        ):
            effects = set(effects_of(old.outlook, new.outlook))
            if effects or old.passes(touches.changed) or new.passes(touches.changed):
                counts.update({"touched", *effects})
    return NO_IMPACT.model_copy(update=counts)


def effects_of(before: Sequence[Standing], after: Sequence[Standing]) -> Iterator[str]:
    """Yield the counts of a `RouteImpact` that a route belongs to."""
    changes = diff_outlooks(before, after)
    worse = [
        each.after.verdict for each in changes if each.after.verdict.severity > each.before.verdict.severity
    ]
    if changes:
        yield "touched"
    if worse:
        yield "broken" if any(verdict.blocks for verdict in worse) else "worsened"
    if any(each.after.way and each.after.has_left(each.before) for each in changes):
        yield "moved"
    if any(each.before.verdict.blocks and not each.after.verdict.blocks for each in changes):
        yield "mended"
