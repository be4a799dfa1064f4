"""Turns a train as it was given into one whose every vehicle is described."""

from dataclasses import dataclass
from uuid import UUID

from fastapi import Request

from rinf_chassis.auth import Caller, unauthenticated
from rinf_chassis.db.database import Connection
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import API
from rinf_contracts.rights import Scope
from rinf_contracts.vehicles import Coupled, Train, Vehicle
from rinf_query.planning.trains.examples import examples
from rinf_query.planning.trains.models import Formation, GivenTrain, ResolvedTrain, saved_id, saved_ids

__all__ = ["GivenTrain", "TrainResolver", "resolve_train"]


async def resolve_train(request: Request, caller: Caller | None, given: GivenTrain) -> ResolvedTrain:
    """Resolve a request's train. Only saved vehicles and trains need a caller and the database."""
    if not saved_ids(given):
        return await TrainResolver(
            None, caller.organisation if caller and Scope.READ in caller.scopes else None
        ).train(given)
    if caller is None:
        raise unauthenticated("A saved vehicle or train is private to its organisation.")
    caller.require(Scope.READ)
    async with request.app.state.undertakings.pool.acquire() as connection:
        return await TrainResolver(connection, caller.organisation).train(given)


@dataclass(frozen=True)
class TrainResolver:
    """Looks up examples and what one organisation has saved. In a transaction, it locks that against deletion."""

    connection: Connection | None = None
    organisation: UUID | None = None

    async def train(self, given: GivenTrain) -> ResolvedTrain:
        found, name = await self._find(given) if isinstance(given, str) else given, _name(given)
        if isinstance(found, Formation):
            coupled = [
                Coupled(vehicle=await self._vehicle(each.vehicle), count=each.count)
                for each in found.vehicles
            ]
            names = tuple(_name(each.vehicle) for each in found.vehicles)
            return ResolvedTrain(
                Train(**{**dict(found), "vehicles": coupled}), self.organisation, name, names
            )
        if isinstance(found, Train):
            return ResolvedTrain(
                found, self.organisation, name, tuple(_example_name(each.vehicle) for each in found.vehicles)
            )
        return ResolvedTrain(Train.of(found), self.organisation, name, (name,))

    async def _vehicle(self, given: str | Vehicle) -> Vehicle:
        found = await self._find(given) if isinstance(given, str) else given
        if isinstance(found, Train):
            raise Problem(422, "invalid-request", f"{given!r} is a train. List its vehicles in its place.")
        return found

    async def _find(self, name: str) -> Vehicle | Train:
        if example := examples().get(name.lower()):
            return example.vehicle
        if self.connection and (id := saved_id(name)):
            own = "WHERE id = $1 AND organisation = $2 FOR KEY SHARE"
            read = self.connection.fetchrow
            if row := await read(f"SELECT vehicle FROM vehicles {own}", id, self.organisation):
                return Vehicle.model_validate(row[0])
            if row := await read(f"SELECT train FROM trains {own}", id, self.organisation):
                return Formation.model_validate(row[0])
        raise Problem(
            422,
            "unknown-vehicle",
            f"There is no vehicle or train {name!r}. Give an id from {API}/vehicles or {API}/trains, "
            f"or one of the examples: {', '.join(examples())}.",
        )


def _name(given: object) -> str | None:
    return str(saved_id(given) or given.lower()) if isinstance(given, str) else None


def _example_name(vehicle: Vehicle) -> str | None:
    return next((name for name, example in examples().items() if example.vehicle == vehicle), None)
