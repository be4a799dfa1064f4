"""Organisations, which own everything private."""

from datetime import datetime
from typing import Annotated
from uuid import UUID

from fastapi import Query, Request
from pydantic import Field

from rinf_chassis.auth import Administrator
from rinf_chassis.auth.audit import Action, record
from rinf_chassis.db.database import Connection
from rinf_chassis.http.labels import Label
from rinf_chassis.http.lists import Page, Paging
from rinf_chassis.service.app import ServiceDatabase, api_router
from rinf_ingest.accounts.fields import AccountModel, Country, RequestBody
from rinf_ingest.accounts.storage import list_page, not_found, transaction

router = api_router("Accounts")

_SELECT = """
    SELECT *, ARRAY(SELECT dataset FROM grants WHERE organisation_id = id ORDER BY dataset) AS datasets
    FROM organisations
"""


class NewOrganisation(RequestBody):
    name: Label
    """Public, and unique whatever its case."""
    country: Country | None = None
    """Two capitals. Its national registration entities write the datasets of this country."""


class OrganisationChange(RequestBody):
    name: Label | None = None
    """A new name."""
    country: Country | None = None
    """A new country. Null removes it."""


class OrganisationName(AccountModel):
    id: UUID
    name: str


class Organisation(OrganisationName):
    country: str | None
    """Its national registration entities write the datasets of this country."""
    datasets: list[str]
    """The datasets granted to it, which its infrastructure managers write."""
    created_at: datetime


class OrganisationIdQuery(Paging):
    id: list[UUID] = Field(max_length=200, description="An organisation's id. Repeat it for several.")


async def find_organisation(connection: Connection, id: UUID) -> Organisation:
    row = await connection.fetchrow(f"{_SELECT} WHERE id = $1", id)
    if row is None:
        raise not_found("organisation", "/organisations")
    return Organisation(**row)


async def add_organisation(connection: Connection, request: Request, new: NewOrganisation) -> Organisation:
    id = await connection.fetchval(
        "INSERT INTO organisations (name, country) VALUES ($1, $2) RETURNING id", new.name, new.country
    )
    await record(
        connection, Action.ORGANISATION_CREATED, request=request, subject=id, details={"country": new.country}
    )
    return await find_organisation(connection, id)


@router.post("/organisations", status_code=201)
async def create_organisation(
    request: Request, database: ServiceDatabase, _: Administrator, new: NewOrganisation
) -> Organisation:
    """Create an organisation. For administrators."""
    async with transaction(database) as connection:
        return await add_organisation(connection, request, new)


@router.get("/organisations")
async def list_organisations(
    request: Request, _: Administrator, paging: Annotated[Paging, Query()]
) -> Page[Organisation]:
    """Every organisation, by name. For administrators."""
    return await list_page(request, paging, Organisation, _SELECT, "lower(name)")


@router.patch("/organisations/{id}")
async def change_organisation(
    request: Request, database: ServiceDatabase, _: Administrator, id: UUID, change: OrganisationChange
) -> Organisation:
    """Change the fields that are given. For administrators."""
    async with transaction(database) as connection:
        await connection.execute(
            "UPDATE organisations SET name = coalesce($2, name), country = CASE WHEN $3 THEN $4 ELSE country END "
            "WHERE id = $1",
            id,
            change.name,
            "country" in change.model_fields_set,
            change.country,
        )
        changed = await find_organisation(connection, id)
        details = {"fields": sorted(change.model_fields_set), "country": changed.country}
        await record(connection, Action.ORGANISATION_CHANGED, request=request, subject=id, details=details)
        return changed


@router.get("/organisation-names")
async def list_organisation_names(
    request: Request, query: Annotated[OrganisationIdQuery, Query()]
) -> Page[OrganisationName]:
    """The names behind the ids in versions and submissions. For anyone."""
    named = "SELECT * FROM organisation_names WHERE id = ANY($1)"
    return await list_page(request, query, OrganisationName, named, "name", query.id)
