"""Saving an organisation's vehicles, and listing the examples."""

from datetime import datetime
from typing import Annotated
from uuid import UUID

from fastapi import Path, Query, Request, Response
from pydantic import Field

from rinf_chassis.auth import Reader, Subscriber
from rinf_chassis.auth.audit import Action, record
from rinf_chassis.http.lists import Page, Paging
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import api_router
from rinf_compatibility.eratv.report import Conversion
from rinf_query.api.journeys.vehicles.bodies import DESCRIBED, SentVehicle
from rinf_query.planning.trains.examples import Example, examples
from rinf_query.tables.undertakings.check_queue import check_users_of
from rinf_query.tables.undertakings.private_table import VEHICLES, Undertakings, transaction

router = api_router("Vehicles")
_Id = Annotated[UUID, Path(description="The vehicle's id.")]


class SavedVehicle(Conversion):
    id: UUID = Field(description="Give it wherever a vehicle is asked for.")
    created_at: datetime = Field(description="When it was saved.")
    updated_at: datetime = Field(description="When it was last replaced.")


@router.get("/vehicle-examples")
async def list_vehicle_examples(paging: Annotated[Paging, Query()], request: Request) -> Page[Example]:
    """Fictional vehicles and trains, which anyone can name in a check."""
    return paging.slice(request, list(examples().values()))


@router.get("/vehicle-examples/{name}")
async def get_vehicle_example(name: Annotated[str, Path(description="The example's name.")]) -> Example:
    """One example. Its `vehicle` is a start for describing your own."""
    if example := examples().get(name.lower()):
        return example
    raise Problem(404, "unknown-vehicle", f"There is no such example. Choose from {', '.join(examples())}.")


@router.post("/vehicles/conversion", openapi_extra=DESCRIBED)
async def convert_vehicle(sent: SentVehicle) -> Conversion:
    """What saving the same body would store. Nothing is saved, and anyone may ask."""
    return sent


@router.post("/vehicles", status_code=201, openapi_extra=DESCRIBED)
async def save_vehicle(
    caller: Subscriber, sent: SentVehicle, database: Undertakings, request: Request, response: Response
) -> SavedVehicle:
    """Save a vehicle from JSON or from an ERATV export, whatever the Content-Type says."""
    async with transaction(database) as connection:
        [row] = await connection.fetch(
            "INSERT INTO vehicles (organisation, vehicle, import_report) VALUES ($1, $2, $3) RETURNING *",
            caller.organisation,
            *_columns(sent),
        )
        await record(connection, Action.VEHICLE_SAVED, caller=caller, request=request, subject=row["id"])
    response.headers["Location"] = f"{VEHICLES.path}/{row['id']}"
    return SavedVehicle(**row)


@router.get("/vehicles")
async def list_vehicles(
    paging: Annotated[Paging, Query()], caller: Reader, database: Undertakings, request: Request
) -> Page[SavedVehicle]:
    """Those of your organisation, newest first."""
    rows, total = await VEHICLES.page(database, caller, paging)
    return paging.page(request, [SavedVehicle(**row) for row in rows], total)


@router.get("/vehicles/{id}")
async def get_vehicle(id: _Id, caller: Reader, database: Undertakings) -> SavedVehicle:
    """One saved vehicle, with the report of its import."""
    return SavedVehicle(**await VEHICLES.read(database, id, caller))


@router.put("/vehicles/{id}", openapi_extra=DESCRIBED)
async def replace_vehicle(
    id: _Id, caller: Subscriber, sent: SentVehicle, database: Undertakings, request: Request
) -> SavedVehicle:
    """Every saved route that it runs on, alone or in a train, is checked again."""
    async with transaction(database) as connection:
        await VEHICLES.own(connection, id, caller, lock="FOR NO KEY UPDATE")
        [row] = await connection.fetch(
            "UPDATE vehicles SET vehicle = $2, import_report = $3, updated_at = now() WHERE id = $1 RETURNING *",
            id,
            *_columns(sent),
        )
        await check_users_of(connection, id)
        await record(connection, Action.VEHICLE_SAVED, caller=caller, request=request, subject=id)
    return SavedVehicle(**row)


@router.delete("/vehicles/{id}", status_code=204)
async def delete_vehicle(id: _Id, caller: Subscriber, database: Undertakings, request: Request) -> None:
    """Refused while a train or a saved route uses it."""
    async with transaction(database) as connection:
        await VEHICLES.delete(connection, id, caller)
        await record(connection, Action.VEHICLE_DELETED, caller=caller, request=request, subject=id)


def _columns(sent: Conversion) -> tuple[object, object]:
    return sent.vehicle.model_dump(
        mode="json", exclude_none=True
    ), sent.import_report and sent.import_report.model_dump()
