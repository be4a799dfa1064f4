"""Finds the values in which a dataset differs from its last full file."""

from collections.abc import Mapping
from functools import partial

from fastapi import Request

from rinf_chassis.admission import admit, checkpoint
from rinf_chassis.db.database import Database
from rinf_contracts.network import ElementKey, Kind
from rinf_contracts.records import decode_identity
from rinf_contracts.standing_updates.traces import origins, standing_changes
from rinf_contracts.standing_updates.values import StandingValue
from rinf_contracts.updated_elements import UpdatedElement
from rinf_query.api.result_cache import ResultCache
from rinf_query.api.workloads import EXPORTS

MAX_CACHED_REPORTS = 8

_SECONDS_PER_CHANGE = 1e-3
_STATE = "SELECT version, submission, changes FROM validation.merge_states WHERE dataset = $1"
_ELEMENTS = f"""
    SELECT kind, identity, {", ".join(UpdatedElement._fields)} FROM validation.updated_elements
    WHERE dataset = $1 ORDER BY kind, identity
"""


async def standing_values(request: Request, database: Database, dataset: str) -> list[StandingValue]:
    """Return them in the order of their elements. They are what the next file will be merged with."""
    state = await database.pool.fetchrow(_STATE, dataset)
    if not state or not state["changes"]:
        return []

    async def compute() -> list[StandingValue]:
        async with admit(request, EXPORTS, state["changes"] * _SECONDS_PER_CHANGE) as slot:
            rows = await request.app.state.heavy_database.pool.fetch(_ELEMENTS, dataset)
            elements = {
                ElementKey(Kind(kind), decode_identity(identity)): UpdatedElement(*states)
                for kind, identity, *states in rows
            }
            return await slot.run(partial(values_of, elements))

    cache: ResultCache[list[StandingValue]] = request.app.state.standing_updates
    return await cache.get((dataset, *state), compute)


def values_of(elements: Mapping[ElementKey, UpdatedElement]) -> list[StandingValue]:
    values = []
    for key, element in elements.items():
        checkpoint()
        filed, current, traces = element.history()
        values += [
            StandingValue.of(key, each, origins(each, traces)) for each in standing_changes(filed, current)
        ]
    return values
