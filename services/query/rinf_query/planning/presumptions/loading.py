"""Finds the managers' declarations that count in a check."""

from functools import lru_cache

from starlette.datastructures import State

from rinf_compatibility.routes.rulings import Ruling
from rinf_contracts.vehicles import Train
from rinf_query.planning.presumptions.ruling import Declared, Presumptions
from rinf_query.tables.moments import Moment

_KNOWN = """
    SELECT id, dataset, country, parameters, reason FROM presumptions
    WHERE country = ANY($1) AND known_from <= coalesce($2::timestamptz, 'infinity')
        AND (known_until IS NULL OR known_until > $2)
"""


async def presumption_rulings(state: State, train: Train, moment: Moment) -> list[Ruling]:
    """Read them anew for each check, so that none outlives its withdrawal. Concurrent checks share a round trip."""
    countries = {country for coupled in train.vehicles for country in coupled.vehicle.area_of_use or ()}
    rows = await state.undertakings.look_up(_KNOWN, list(countries), moment.known_at) if countries else ()
    declared = sorted(
        Declared(id, name, country, (*numbers,), why) for id, name, country, numbers, why in rows
    )
    return [_shared(Presumptions.of(declared, train))] if declared else []


@lru_cache(maxsize=64)
def _shared(ruling: Presumptions) -> Presumptions:
    """Return the first ruling that was equal to this one, with what it has cached."""
    return ruling
