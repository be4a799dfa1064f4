"""Saved vehicles and trains, as the API answers them."""

from datetime import datetime
from typing import Self
from uuid import UUID

from asyncpg import Record
from pydantic import BaseModel, Field

from rinf_chassis.db.database import Database
from rinf_compatibility.eratv.report import Conversion
from rinf_contracts.vehicles import Vehicle
from rinf_query.api.journeys.vehicles.recognition import Recognition
from rinf_query.api.journeys.vehicles.sources import Sources, override_warnings, stored_sources
from rinf_query.api.journeys.vehicles.store import Outcome
from rinf_query.planning.trains.models import Formation


class SavedVehicle(Conversion):
    id: UUID = Field(description="Give it wherever a vehicle is asked for.")
    sources: Sources = Field(
        description="Where each value came from, by its field or `by_supply.SUPPLY.FIELD`. Empty in a list."
    )
    warnings: list[str] = Field(description="Values that do not apply where they may seem to.")
    created_at: datetime = Field(description="When it was saved.")
    updated_at: datetime = Field(description="When it was last changed.")

    @classmethod
    def listed(cls, row: Record) -> Self:
        return cls.model_validate(_fields(row) | {"sources": {}})


class ImportedVehicle(SavedVehicle):
    outcome: Outcome = Field(description="What this request did to the vehicle with this `id`.")
    recognised: Recognition | None = Field(description="The saved vehicle that the body describes again.")


class SavedTrain(BaseModel):
    id: UUID = Field(description="Give it wherever a vehicle or a train is asked for.")
    train: Formation = Field(description="As it was given. It follows the edits of its saved vehicles.")
    created_at: datetime = Field(description="When it was saved.")
    updated_at: datetime = Field(description="When it was last replaced.")


async def with_sources(database: Database, row: Record) -> SavedVehicle:
    """Answer a vehicle with its sources. Names are looked up now, so that an erased user's is gone."""
    saved = SavedVehicle.model_validate(_fields(row))
    users = list({source.user for source in saved.sources.values()})
    found = await database.pool.fetch("SELECT id, name FROM ingest.user_names WHERE id = ANY($1)", users)
    names = {each["id"]: each["name"] for each in found}
    for source in saved.sources.values():
        source.user_name = names.get(source.user)
    return saved


def _fields(row: Record) -> dict[str, object]:
    vehicle, sources = Vehicle.model_validate(row["vehicle"]), stored_sources(row)
    return {**row, "vehicle": vehicle, "sources": sources, "warnings": override_warnings(vehicle, sources)}
