"""Endpoints for an organisation's saved vehicles and trains, and for the examples."""

from typing import Annotated
from uuid import UUID

from fastapi import Path, Query, Request, Response
from pydantic import BaseModel, Field

from rinf_chassis.auth import Reader, Subscriber
from rinf_chassis.auth.audit import Action, record
from rinf_chassis.http.labels import Label
from rinf_chassis.http.lists import Page, Paging
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import api_router
from rinf_compatibility.eratv.report import Conversion
from rinf_query.api.journeys.vehicles.bodies import VEHICLE_BODY, SentVehicle
from rinf_query.api.journeys.vehicles.form import VehicleFields, vehicle_fields
from rinf_query.api.journeys.vehicles.models import ImportedVehicle, SavedTrain, SavedVehicle, with_sources
from rinf_query.api.journeys.vehicles.store import IfKnown, VehicleStore
from rinf_query.planning.assessments.lapses import review_vehicle
from rinf_query.planning.trains.examples import ExampleVehicle, examples
from rinf_query.planning.trains.models import Formation, dump_train, saved_ids
from rinf_query.planning.trains.resolver import TrainResolver
from rinf_query.tables.undertakings.check_queue import enqueue_users_of
from rinf_query.tables.undertakings.private_table import TRAINS, VEHICLES, Undertakings

router = api_router("Vehicles")
_VehicleId = Annotated[UUID, Path(description="The vehicle's id.")]
_TrainId = Annotated[UUID, Path(description="The train's id.")]


class SavingOptions(BaseModel):
    if_known: IfKnown | None = Field(
        default=None,
        description="If the vehicle is already saved: `reuse` it if every value is the same and else save another, "
        "`keep` it as it is, `update` it but for its edits, or save a `copy`. "
        "By default `reuse` for an ERATV export, and `copy` for JSON.",
    )
    file: Label | None = Field(default=None, description="The name of the JSON file, as the values' source.")
    example: Label | None = Field(default=None, description="The example that it was copied from, likewise.")


@router.get("/vehicle-fields")
async def list_vehicle_fields() -> VehicleFields:
    """Every field of a vehicle and of a train, with its label, unit and choices."""
    return vehicle_fields()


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


@router.post(
    "/vehicles",
    status_code=201,
    openapi_extra=VEHICLE_BODY,
    responses={200: {"model": ImportedVehicle, "description": "With `if_known`: it was already saved."}},
)
async def save_vehicle(
    options: Annotated[SavingOptions, Query()],
    caller: Subscriber,
    sent: SentVehicle,
    database: Undertakings,
    request: Request,
    response: Response,
) -> ImportedVehicle:
    """Save a vehicle from JSON or from an ERATV export, whatever the Content-Type says, or recognise it."""
    if_known = options.if_known or ("reuse" if sent.import_report else "copy")
    async with database.transaction() as connection:
        row, outcome, known = await VehicleStore(connection, caller, request).save(
            sent, if_known, file=options.file, example=options.example
        )
    # A program that gives no `if_known` may rely on the 201.
    response.status_code = 200 if options.if_known and outcome != "created" else 201
    response.headers["Location"] = f"{VEHICLES.path}/{row['id']}"
    return ImportedVehicle(**dict(await with_sources(database, row)), outcome=outcome, recognised=known)


@router.get("/vehicles")
async def list_vehicles(
    paging: Annotated[Paging, Query()], caller: Reader, database: Undertakings, request: Request
) -> Page[SavedVehicle]:
    """Your organisation's saved vehicles, newest first."""
    rows, total = await VEHICLES.page(database, caller, paging)
    return paging.page(request, [SavedVehicle.listed(row) for row in rows], total)


@router.get("/vehicles/{id}")
async def get_vehicle(id: _VehicleId, caller: Reader, database: Undertakings) -> SavedVehicle:
    """One saved vehicle, with the source of each value and the report of its import."""
    return await with_sources(database, await VEHICLES.read(database, id, caller))


@router.put("/vehicles/{id}", openapi_extra=VEHICLE_BODY)
async def replace_vehicle(
    id: _VehicleId, caller: Subscriber, sent: SentVehicle, database: Undertakings, request: Request
) -> SavedVehicle:
    """Replace a vehicle's values. If one changes, every saved route that it runs on is checked again."""
    async with database.transaction() as connection:
        old = await VEHICLES.fetch_owned(connection, id, caller, lock="FOR NO KEY UPDATE")
        saved = await VehicleStore(connection, caller, request).replace(old, sent)
    return await with_sources(database, saved.row)


@router.delete("/vehicles/{id}", status_code=204)
async def delete_vehicle(
    id: _VehicleId, caller: Subscriber, database: Undertakings, request: Request
) -> None:
    """Delete a vehicle. This is refused while a train or a saved route uses it."""
    async with database.transaction() as connection:
        owner = (await VEHICLES.delete(connection, id, caller))["organisation"]
        await review_vehicle(connection, request.app.state.outbox, owner, id)
        await record(connection, Action.VEHICLE_DELETED, caller=caller, request=request, subject=id)


@router.post("/trains", status_code=201)
async def save_train(
    train: Formation, caller: Subscriber, database: Undertakings, request: Request, response: Response
) -> SavedTrain:
    """Save a train made of saved vehicles, examples and vehicles described in place."""
    async with database.transaction() as connection:
        await TrainResolver(connection, caller.organisation).train(train)
        sql = "INSERT INTO trains (organisation, train, uses) VALUES ($1, $2, $3) RETURNING *"
        [row] = await connection.fetch(sql, caller.organisation, dump_train(train), saved_ids(train))
        await record(connection, Action.TRAIN_SAVED, caller=caller, request=request, subject=row["id"])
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
        if dump_train(train) == old["train"]:
            return SavedTrain(**old)
        await TrainResolver(connection, old["organisation"]).train(train)
        sql = "UPDATE trains SET train = $2, uses = $3, updated_at = now() WHERE id = $1 RETURNING *"
        [row] = await connection.fetch(sql, id, dump_train(train), saved_ids(train))
        await review_vehicle(connection, request.app.state.outbox, old["organisation"], id)
        await enqueue_users_of(connection, id)
        await record(connection, Action.TRAIN_SAVED, caller=caller, request=request, subject=id)
    return SavedTrain(**row)


@router.delete("/trains/{id}", status_code=204)
async def delete_train(id: _TrainId, caller: Subscriber, database: Undertakings, request: Request) -> None:
    """Delete a train, but not its vehicles. This is refused while a saved route uses it."""
    async with database.transaction() as connection:
        owner = (await TRAINS.delete(connection, id, caller))["organisation"]
        await review_vehicle(connection, request.app.state.outbox, owner, id)
        await record(connection, Action.TRAIN_DELETED, caller=caller, request=request, subject=id)
