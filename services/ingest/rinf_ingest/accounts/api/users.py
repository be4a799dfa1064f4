"""Users, each with one organisation and one role."""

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
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import ServiceDatabase, api_router
from rinf_contracts.rights import Role
from rinf_ingest.accounts.api.organisations import find_organisation
from rinf_ingest.accounts.fields import (
    AccountModel,
    Email,
    EmailStatus,
    Limits,
    NewPassword,
    RequestBody,
    ShownLimits,
)
from rinf_ingest.accounts.passwords import end_sessions_and_resets, hash_password
from rinf_ingest.accounts.storage import list_page, not_found, transaction

router = api_router("Accounts")

_SELECT = """
    SELECT id, name, email, CASE WHEN email IS NOT NULL THEN email_status END AS email_status,
        organisation_id AS organisation, role, limits, disabled, created_at, erased_at
    FROM users
"""
_CHANGE = """
    UPDATE users SET name = coalesce($2, name), email = coalesce($3, email), role = coalesce($4, role),
        organisation_id = coalesce($5, organisation_id), disabled = coalesce($6, disabled),
        limits = coalesce($8, limits),
        email_status = CASE WHEN lower($3) <> lower(email) OR $7 AND email_status = 'unverified'
            THEN 'vouched' ELSE email_status END
    WHERE id = $1
"""
_ERASE = """
    WITH revoked AS (DELETE FROM tokens WHERE user_id = $1),
    asked AS (DELETE FROM access_requests WHERE lower(email) = (SELECT lower(email) FROM users WHERE id = $1))
    UPDATE users SET name = NULL, email = NULL, password_hash = NULL, disabled = true, erased_at = now()
    WHERE id = $1
"""


class NewUser(RequestBody):
    name: Label
    email: Email | None = None
    """What the user signs in with. A program that only holds tokens needs none."""
    organisation: UUID
    role: Role
    limits: Limits = Field(default_factory=list)
    """Narrows what the role may write, in every session and token. An administrator has none."""
    password: NewPassword | None = None
    """Leave it out and issue a password reset, so that the user alone knows it."""


class UserChange(RequestBody):
    name: Label | None = None
    email: Email | None = None
    organisation: UUID | None = None
    role: Role | None = None
    limits: Limits | None = None
    """Replaces the user's limits. An empty list lifts them."""
    disabled: bool | None = None
    """True ends the user's sessions, and suspends its tokens."""
    vouch_for_email: bool | None = None
    """True says that you know an unverified address to be the user's. Giving another address says so too."""


class User(AccountModel):
    id: UUID
    name: str | None
    """Null once the user is erased."""
    email: str | None
    email_status: EmailStatus | None
    """Null without an address."""
    organisation: UUID
    role: Role
    limits: ShownLimits = Field(default_factory=list)
    """Left out if there are none."""
    disabled: bool
    created_at: datetime
    erased_at: datetime | None


class UserFilter(Paging):
    organisation: UUID | None = Field(default=None, description="Only the users of this organisation.")


async def find_user(connection: Connection, id: UUID) -> User:
    """Return a user, locked until the transaction ends so that nothing is added to one who is being erased."""
    row = await connection.fetchrow(f"{_SELECT} WHERE id = $1 AND erased_at IS NULL FOR NO KEY UPDATE", id)
    if row is None:
        raise not_found("user", "/users")
    return User(**row)


async def add_user(
    connection: Connection, request: Request, new: NewUser, email_status: EmailStatus = EmailStatus.VOUCHED
) -> User:
    await find_organisation(connection, new.organisation)
    id = await connection.fetchval(
        "INSERT INTO users (name, email, organisation_id, role, password_hash, email_status, limits) "
        "VALUES ($1, $2, $3, $4, $5, $6, $7) RETURNING id",
        new.name,
        new.email,
        new.organisation,
        new.role,
        await hash_password(new.password) if new.password else None,
        email_status,
        new.limits,
    )
    details = new.model_dump(include={"organisation", "role", "limits"}, exclude_defaults=True)
    await record(connection, Action.USER_CREATED, request=request, subject=id, details=details)
    return await find_user(connection, id)


@router.post("/users", status_code=201)
async def create_user(request: Request, database: ServiceDatabase, _: Administrator, new: NewUser) -> User:
    """Create a user. For administrators."""
    async with transaction(database) as connection:
        return await add_user(connection, request, new)


@router.get("/users")
async def list_users(request: Request, _: Administrator, query: Annotated[UserFilter, Query()]) -> Page[User]:
    """Users, oldest first, the erased ones too. For administrators."""
    chosen = f"{_SELECT} WHERE $1::uuid IS NULL OR organisation_id = $1"
    return await list_page(request, query, User, chosen, "created_at, id", query.organisation)


@router.patch("/users/{id}")
async def change_user(
    request: Request, database: ServiceDatabase, _: Administrator, id: UUID, change: UserChange
) -> User:
    """Change the fields that are given, with effect from the user's next request. For administrators."""
    async with transaction(database) as connection:
        if change.disabled or change.role not in (None, Role.ADMINISTRATOR):
            await _require_another_administrator(connection, id)
        await find_user(connection, id)
        if change.organisation:
            await find_organisation(connection, change.organisation)
        await connection.execute(
            _CHANGE,
            id,
            change.name,
            change.email,
            change.role,
            change.organisation,
            change.disabled,
            change.vouch_for_email,
            change.limits,
        )
        if change.disabled or change.email:
            await end_sessions_and_resets(connection, id)
        given = change.model_dump(exclude_none=True)
        rights = {field: given[field] for field in given.keys() - {"name", "email"}}
        await record(
            connection,
            Action.USER_CHANGED,
            request=request,
            subject=id,
            details={"fields": list(given), **rights},
        )
        return await find_user(connection, id)


@router.delete("/users/{id}", status_code=204)
async def erase_user(request: Request, database: ServiceDatabase, _: Administrator, id: UUID) -> None:
    """Erase a user's name, address, password, sessions and tokens. The id stays. For administrators."""
    async with transaction(database) as connection:
        await _require_another_administrator(connection, id)
        await find_user(connection, id)
        await connection.execute(_ERASE, id)
        await end_sessions_and_resets(connection, id)
        await record(connection, Action.USER_ERASED, request=request, subject=id)


async def _require_another_administrator(connection: Connection, leaving: UUID) -> None:
    # One at a time, or two administrators could remove each other.
    await connection.execute("SELECT pg_advisory_xact_lock(hashtext('ingest administrators'))")
    if not await connection.fetchval(
        "SELECT true FROM active_users WHERE role = $1 AND id <> $2", Role.ADMINISTRATOR, leaving
    ):
        raise Problem(409, "last-administrator", "This is the last administrator. Appoint another one first.")
