"""Who writes a dataset: the organisations it is granted to, and the entity of its country."""

from datetime import datetime
from typing import Annotated
from uuid import UUID

from fastapi import Query, Request

from rinf_chassis.auth import Administrator
from rinf_chassis.auth.audit import Action, record
from rinf_chassis.http.lists import Page, Paging
from rinf_chassis.http.path_parameters import DatasetName
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import ServiceDatabase, api_router
from rinf_ingest.accounts.api.organisations import find_organisation
from rinf_ingest.accounts.fields import AccountModel, Country, RequestBody
from rinf_ingest.accounts.storage import fetch_country, list_page, transaction

router = api_router("Rights")

_SELECT = """
    SELECT dataset, id AS organisation, name AS organisation_name, grants.created_at
    FROM grants JOIN organisations ON id = organisation_id WHERE dataset = $1
"""


class NewGrant(RequestBody):
    organisation: UUID
    """Its infrastructure managers may then write the dataset."""


class Grant(AccountModel):
    dataset: str
    organisation: UUID
    organisation_name: str
    created_at: datetime


class DatasetCountry(RequestBody):
    country: Country | None
    """Its national registration entities write the dataset. Null: those of no country do."""


@router.post("/datasets/{name}/grants", status_code=201)
async def grant_dataset(
    request: Request, database: ServiceDatabase, _: Administrator, name: DatasetName, new: NewGrant
) -> Grant:
    """Grant a dataset, which need not exist yet. Granting it again changes nothing. For administrators."""
    async with transaction(database) as connection:
        organisation = await find_organisation(connection, new.organisation)
        created_at = await connection.fetchval(
            "INSERT INTO grants (dataset, organisation_id) VALUES ($1, $2) "
            "ON CONFLICT (organisation_id, dataset) DO UPDATE SET dataset = $1 RETURNING created_at",
            name,
            organisation.id,
        )
        if name not in organisation.datasets:
            await record(connection, Action.RIGHT_GRANTED, request=request, subject=name, details=dict(new))
    return Grant(
        dataset=name, organisation=organisation.id, organisation_name=organisation.name, created_at=created_at
    )


@router.get("/datasets/{name}/grants")
async def list_grants(
    request: Request, _: Administrator, name: DatasetName, paging: Annotated[Paging, Query()]
) -> Page[Grant]:
    """The organisations that a dataset is granted to. For administrators."""
    return await list_page(request, paging, Grant, _SELECT, "name", name)


@router.delete("/datasets/{name}/grants/{organisation}", status_code=204)
async def revoke_grant(
    request: Request, database: ServiceDatabase, _: Administrator, name: DatasetName, organisation: UUID
) -> None:
    """Take a dataset from an organisation, at once. For administrators."""
    async with transaction(database) as connection:
        if not await connection.fetchval(
            "DELETE FROM grants WHERE dataset = $1 AND organisation_id = $2 RETURNING true",
            name,
            organisation,
        ):
            raise Problem(
                404,
                "unknown-grant",
                f"{name} is not granted to this organisation. See /datasets/{name}/grants.",
            )
        await record(
            connection,
            Action.RIGHT_REVOKED,
            request=request,
            subject=name,
            details={"organisation": organisation},
        )


@router.get("/datasets/{name}/country")
async def get_dataset_country(
    database: ServiceDatabase, _: Administrator, name: DatasetName
) -> DatasetCountry:
    """The country that was set, or else the one that begins the name, as in `IT-0064`. For administrators."""
    return DatasetCountry(country=await fetch_country(database, name))


@router.put("/datasets/{name}/country")
async def set_dataset_country(
    request: Request, database: ServiceDatabase, _: Administrator, name: DatasetName, settled: DatasetCountry
) -> DatasetCountry:
    """Set a dataset's country, whatever its name says. For administrators."""
    async with transaction(database) as connection:
        await connection.execute(
            "INSERT INTO dataset_countries VALUES ($1, $2) ON CONFLICT (dataset) DO UPDATE SET country = $2",
            name,
            settled.country,
        )
        action = Action.RIGHT_GRANTED if settled.country else Action.RIGHT_REVOKED
        await record(connection, action, request=request, subject=name, details=dict(settled))
    return settled
