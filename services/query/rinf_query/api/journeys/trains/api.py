"""Saving an organisation's trains."""

from datetime import datetime
from typing import Annotated
from uuid import UUID

from fastapi import Path, Query, Request, Response
from pydantic import BaseModel, Field

from rinf_chassis.auth import Reader, Subscriber
from rinf_chassis.auth.audit import Action, record
from rinf_chassis.http.lists import Page, Paging
from rinf_chassis.service.app import api_router
from rinf_query.planning.trains.models import Formation, saved_ids, stored
from rinf_query.planning.trains.resolver import Fleet
from rinf_query.tables.undertakings.check_queue import check_users_of
from rinf_query.tables.undertakings.private_table import TRAINS, Undertakings, transaction

router = api_router("Vehicles")
_Id = Annotated[UUID, Path(description="The train's id.")]


class SavedTrain(BaseModel):
    id: UUID = Field(description="Give it wherever a vehicle or a train is asked for.")
    train: Formation = Field(description="As it was given. It follows the edits of its saved vehicles.")
    created_at: datetime = Field(description="When it was saved.")
    updated_at: datetime = Field(description="When it was last replaced.")


@router.post("/trains", status_code=201)
async def save_train(
    train: Formation, caller: Subscriber, database: Undertakings, request: Request, response: Response
) -> SavedTrain:
    """Couple saved vehicles, examples and vehicles described in place."""
    async with transaction(database) as connection:
        await Fleet(connection, caller.organisation).train(train)
        [row] = await connection.fetch(
            "INSERT INTO trains (organisation, train, uses) VALUES ($1, $2, $3) RETURNING *",
            caller.organisation,
            stored(train),
            saved_ids(train),
        )
        await record(connection, Action.TRAIN_SAVED, caller=caller, request=request, subject=row["id"])
    response.headers["Location"] = f"{TRAINS.path}/{row['id']}"
    return SavedTrain(**row)


@router.get("/trains")
async def list_trains(
    paging: Annotated[Paging, Query()], caller: Reader, database: Undertakings, request: Request
) -> Page[SavedTrain]:
    """Those of your organisation, newest first."""
    rows, total = await TRAINS.page(database, caller, paging)
    return paging.page(request, [SavedTrain(**row) for row in rows], total)


@router.get("/trains/{id}")
async def get_train(id: _Id, caller: Reader, database: Undertakings) -> SavedTrain:
    """One saved train."""
    return SavedTrain(**await TRAINS.read(database, id, caller))


@router.put("/trains/{id}")
async def replace_train(
    id: _Id, train: Formation, caller: Subscriber, database: Undertakings, request: Request
) -> SavedTrain:
    """Every saved route that it runs on is checked again."""
    async with transaction(database) as connection:
        old = await TRAINS.own(connection, id, caller, lock="FOR NO KEY UPDATE")
        await Fleet(connection, old["organisation"]).train(train)
        [row] = await connection.fetch(
            "UPDATE trains SET train = $2, uses = $3, updated_at = now() WHERE id = $1 RETURNING *",
            id,
            stored(train),
            saved_ids(train),
        )
        await check_users_of(connection, id)
        await record(connection, Action.TRAIN_SAVED, caller=caller, request=request, subject=id)
    return SavedTrain(**row)


@router.delete("/trains/{id}", status_code=204)
async def delete_train(id: _Id, caller: Subscriber, database: Undertakings, request: Request) -> None:
    """Refused while a saved route uses it. Its vehicles stay."""
    async with transaction(database) as connection:
        await TRAINS.delete(connection, id, caller)
        await record(connection, Action.TRAIN_DELETED, caller=caller, request=request, subject=id)
