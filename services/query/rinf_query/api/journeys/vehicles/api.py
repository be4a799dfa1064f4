"""Endpoints for an organisation's saved vehicles and trains, and for the examples."""

from datetime import datetime
from typing import Annotated
from uuid import UUID

from asyncpg import Record
from fastapi import Path, Query, Request, Response
from pydantic import BaseModel, Field

from rinf_chassis.auth import Caller, Reader, Subscriber
from rinf_chassis.auth.audit import Action, record
from rinf_chassis.db.database import Connection
from rinf_chassis.http.lists import Page, Paging
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import api_router
from rinf_compatibility.eratv.report import Conversion
from rinf_query.api.journeys.vehicles.bodies import VEHICLE_BODY, SentVehicle
from rinf_query.planning.trains.examples import ExampleVehicle, examples
from rinf_query.planning.trains.models import Formation, dump_train, saved_ids
from rinf_query.planning.trains.resolver import TrainResolver
from rinf_query.tables.undertakings.check_queue import enqueue_users_of
from rinf_query.tables.undertakings.private_table import TRAINS, VEHICLES, Undertakings

router = api_router("Vehicles")
_VehicleId = Annotated[UUID, Path(description="The vehicle's id.")]
_TrainId = Annotated[UUID, Path(description="The train's id.")]
_SAVED = {"vehicles": Action.VEHICLE_SAVED, "trains": Action.TRAIN_SAVED}


class SavedVehicle(Conversion):
    id: UUID = Field(description="Give it wherever a vehicle is asked for.")
    created_at: datetime = Field(description="When it was saved.")
    updated_at: datetime = Field(description="When it was last replaced.")


class SavedTrain(BaseModel):
    id: UUID = Field(description="Give it wherever a vehicle or a train is asked for.")
    train: Formation = Field(description="As it was given. It follows the edits of its saved vehicles.")
    created_at: datetime = Field(description="When it was saved.")
    updated_at: datetime = Field(description="When it was last replaced.")


@router.get("/vehicle-examples")
async def list_vehicle_examples(paging: Annotated[Paging, Query()], request: Request) -> Page[ExampleVehicle]:
    """Fictional vehicles and trains, which anyone can name in a check."""
    return paging.slice(request, list(examples().values()))


@router.get("/vehicle-examples/{name}")
async def get_vehicle_example(
    name: Annotated[str, Path(description="The example's name.")],
) -> ExampleVehicle:
    """One example. Its `vehicle` is a start for describing your own."""
    if example := examples().get(name.lower()):
        return example
    raise Problem(404, "unknown-vehicle", f"There is no such example. Choose from {', '.join(examples())}.")


@router.post("/vehicles/conversion", openapi_extra=VEHICLE_BODY)
async def convert_vehicle(sent: SentVehicle) -> Conversion:
    """What saving the same body would store. Nothing is saved, and anyone may ask."""
    return sent


@router.post("/vehicles", status_code=201, openapi_extra=VEHICLE_BODY)
async def save_vehicle(
    caller: Subscriber, sent: SentVehicle, database: Undertakings, request: Request, response: Response
) -> SavedVehicle:
    """Save a vehicle from JSON or from an ERATV export, whatever the Content-Type says."""
    async with database.transaction() as connection:
        row = await _insert(connection, "vehicles", _vehicle_columns(sent), caller, request)
    response.headers["Location"] = f"{VEHICLES.path}/{row['id']}"
    return SavedVehicle(**row)


@router.get("/vehicles")
async def list_vehicles(
    paging: Annotated[Paging, Query()], caller: Reader, database: Undertakings, request: Request
) -> Page[SavedVehicle]:
    """Your organisation's saved vehicles, newest first."""
    rows, total = await VEHICLES.page(database, caller, paging)
    return paging.page(request, [SavedVehicle(**row) for row in rows], total)


@router.get("/vehicles/{id}")
async def get_vehicle(id: _VehicleId, caller: Reader, database: Undertakings) -> SavedVehicle:
    """One saved vehicle, with the report of its import."""
    return SavedVehicle(**await VEHICLES.read(database, id, caller))


@router.put("/vehicles/{id}", openapi_extra=VEHICLE_BODY)
async def replace_vehicle(
    id: _VehicleId, caller: Subscriber, sent: SentVehicle, database: Undertakings, request: Request
) -> SavedVehicle:
    """Replace a vehicle. Every saved route that it runs on, alone or in a train, is checked again."""
    async with database.transaction() as connection:
        await VEHICLES.fetch_owned(connection, id, caller, lock="FOR NO KEY UPDATE")
        row = await _update(connection, "vehicles", id, _vehicle_columns(sent), caller, request)
    return SavedVehicle(**row)


@router.delete("/vehicles/{id}", status_code=204)
async def delete_vehicle(
    id: _VehicleId, caller: Subscriber, database: Undertakings, request: Request
) -> None:
    """Delete a vehicle. This is refused while a train or a saved route uses it."""
    async with database.transaction() as connection:
        await VEHICLES.delete(connection, id, caller)
        await record(connection, Action.VEHICLE_DELETED, caller=caller, request=request, subject=id)


@router.post("/trains", status_code=201)
async def save_train(
    train: Formation, caller: Subscriber, database: Undertakings, request: Request, response: Response
) -> SavedTrain:
    """Save a train made of saved vehicles, examples and vehicles described in place."""
    async with database.transaction() as connection:
        await TrainResolver(connection, caller.organisation).train(train)
        row = await _insert(connection, "trains", _train_columns(train), caller, request)
    response.headers["Location"] = f"{TRAINS.path}/{row['id']}"
    return SavedTrain(**row)


@router.get("/trains")
async def list_trains(
    paging: Annotated[Paging, Query()], caller: Reader, database: Undertakings, request: Request
) -> Page[SavedTrain]:
    """Your organisation's saved trains, newest first."""
    rows, total = await TRAINS.page(database, caller, paging)
    return paging.page(request, [SavedTrain(**row) for row in rows], total)


@router.get("/trains/{id}")
async def get_train(id: _TrainId, caller: Reader, database: Undertakings) -> SavedTrain:
    """One saved train."""
    return SavedTrain(**await TRAINS.read(database, id, caller))


@router.put("/trains/{id}")
async def replace_train(
    id: _TrainId, train: Formation, caller: Subscriber, database: Undertakings, request: Request
) -> SavedTrain:
    """Replace a train. Every saved route that it runs on is checked again."""
    async with database.transaction() as connection:
        old = await TRAINS.fetch_owned(connection, id, caller, lock="FOR NO KEY UPDATE")
        await TrainResolver(connection, old["organisation"]).train(train)
        row = await _update(connection, "trains", id, _train_columns(train), caller, request)
    return SavedTrain(**row)


@router.delete("/trains/{id}", status_code=204)
async def delete_train(id: _TrainId, caller: Subscriber, database: Undertakings, request: Request) -> None:
    """Delete a train, but not its vehicles. This is refused while a saved route uses it."""
    async with database.transaction() as connection:
        await TRAINS.delete(connection, id, caller)
        await record(connection, Action.TRAIN_DELETED, caller=caller, request=request, subject=id)


def _vehicle_columns(sent: Conversion) -> dict[str, object]:
    vehicle = sent.vehicle.model_dump(mode="json", exclude_none=True)
    return {"vehicle": vehicle, "import_report": sent.import_report and sent.import_report.model_dump()}


def _train_columns(train: Formation) -> dict[str, object]:
    return {"train": dump_train(train), "uses": saved_ids(train)}


async def _insert(
    connection: Connection, table: str, columns: dict[str, object], caller: Caller, request: Request
) -> Record:
    """Save a vehicle or a train for the caller's organisation, with an audit entry."""
    marks = ", ".join(f"${number}" for number, _ in enumerate(columns, 2))
    sql = f"INSERT INTO {table} (organisation, {', '.join(columns)}) VALUES ($1, {marks}) RETURNING *"
    [row] = await connection.fetch(sql, caller.organisation, *columns.values())
    await record(connection, _SAVED[table], caller=caller, request=request, subject=row["id"])
    return row


async def _update(
    connection: Connection, table: str, id: UUID, columns: dict[str, object], caller: Caller, request: Request
) -> Record:
    """Replace a vehicle or a train, with an audit entry, and queue a check of the saved routes that use it."""
    assignments = ", ".join(f"{name} = ${number}" for number, name in enumerate(columns, 2))
    sql = f"UPDATE {table} SET {assignments}, updated_at = now() WHERE id = $1 RETURNING *"
    [row] = await connection.fetch(sql, id, *columns.values())
    await enqueue_users_of(connection, id)
    await record(connection, _SAVED[table], caller=caller, request=request, subject=id)
    return row
