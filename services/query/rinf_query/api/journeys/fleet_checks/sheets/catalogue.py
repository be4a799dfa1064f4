"""The vehicles and trains that a sheet can name: the organisation's saved ones, and the examples."""

from collections import defaultdict
from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any, NamedTuple
from uuid import UUID

from rinf_chassis.db.database import Database
from rinf_query.planning.trains.examples import examples
from rinf_spreadsheets import name_key

_SAVED = """
    SELECT id, vehicle FROM vehicles WHERE organisation = $1
    UNION ALL SELECT id, train FROM trains WHERE organisation = $1
"""


class KnownVehicle(NamedTuple):
    reference: str
    """Its id, or the example's name."""
    values: dict[str, Any]


class KnownVehicles:
    def __init__(self, saved: Iterable[KnownVehicle] = (), *, is_signed_in: bool = True) -> None:
        self._is_signed_in = is_signed_in
        self._by_name: dict[str, list[KnownVehicle]] = defaultdict(list)
        self._names: list[str] = []
        shown = [
            KnownVehicle(name, each.vehicle.model_dump(mode="json", exclude_none=True))
            for name, each in examples().items()
        ]
        # A saved vehicle hides an example of the same name, as when it is a copy of it.
        for group in (saved, shown):
            taken = set(self._by_name)
            for each in group:
                names = [name for name in map(each.values.get, ("name", "number")) if name]
                self._names += names if group is saved else [each.reference]
                for key in {name_key(name) for name in (each.reference, *names)} - taken:
                    self._by_name[key].append(each)

    def find(self, name: str) -> KnownVehicle:
        """Find one by its id, name or number. Raises `ValueError`."""
        found = self._by_name.get(name_key(name), [])
        if len(found) == 1:
            return found[0]
        if found:
            ids = ", ".join(each.reference for each in found[:3])
            raise ValueError(f"{len(found)} of your vehicles are called {name[:60]!r}. Give an id: {ids}.")
        near = get_close_matches(name[:60], self._names[:2000], n=1)
        hint = f" Did you mean {near[0]!r}?" if near else " Give its values in other columns."
        whose = "saved vehicle or example" if self._is_signed_in else "example (sign in for saved vehicles)"
        raise ValueError(f"No {whose} is called {name[:60]!r}.{hint}")


async def load_known_vehicles(database: Database, organisation: UUID | None) -> KnownVehicles:
    rows = await database.pool.fetch(_SAVED, organisation) if organisation else []
    saved = [KnownVehicle(str(id), values) for id, values in rows]
    return KnownVehicles(saved, is_signed_in=organisation is not None)
