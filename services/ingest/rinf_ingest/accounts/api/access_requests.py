"""Requests for an account, which anyone can make and an administrator decides."""

from contextlib import suppress
from datetime import datetime
from typing import Annotated
from uuid import UUID

from fastapi import BackgroundTasks, Query, Request, Response

from rinf_chassis.auth import Administrator
from rinf_chassis.auth.audit import Action, record
from rinf_chassis.db.database import Connection
from rinf_chassis.http.labels import Label, Remark, without_controls
from rinf_chassis.http.lists import Page, Paging
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import ServiceDatabase, api_router
from rinf_contracts.rights import Role
from rinf_ingest.accounts import throttling
from rinf_ingest.accounts.api.email_verifications import (
    count_verification_mail,
    issue_verification,
    mail_verification,
)
from rinf_ingest.accounts.api.organisations import NewOrganisation, add_organisation
from rinf_ingest.accounts.api.password_resets import PasswordReset, issue_reset, mail_reset
from rinf_ingest.accounts.api.users import NewUser, User, add_user
from rinf_ingest.accounts.fields import AccountModel, Country, Email, EmailStatus, RequestBody
from rinf_ingest.accounts.storage import OwnSettings, list_page, not_found, transaction

router = api_router("Accounts")


class NewAccessRequest(RequestBody):
    name: Label
    email: Email
    organisation_name: Label
    country: Country | None = None
    """The organisation's, in two capitals."""
    role: Role
    """Any but administrator."""
    reason: Remark | None = None
    """Anything that helps the administrator to decide."""


class AccessRequest(AccountModel):
    id: UUID
    name: str
    email: str
    email_verified: bool
    """Whether the link that was e-mailed to the address has been used. It says nothing of the organisation."""
    organisation_name: str
    country: str | None
    role: Role
    reason: str | None
    created_at: datetime


class Approval(RequestBody):
    organisation: UUID | None = None
    """An existing organisation. By default a new one, with the name and country that were asked for."""
    role: Role | None = None
    """By default the one that was asked for."""
    vouch_for_email: bool = False
    """True says that you know an unverified address to be this person's."""


class Approved(AccountModel):
    user: User
    password_reset: PasswordReset
    """For the user to choose a password. With SMTP it is also e-mailed, unless the address is unverified."""


@router.post("/access-requests", status_code=202)
async def request_access(
    request: Request,
    database: ServiceDatabase,
    settings: OwnSettings,
    background: BackgroundTasks,
    new: NewAccessRequest,
) -> None:
    """Ask for an account. The answer is the same whether or not the address has one.

    When SMTP is configured, the address gets a link that verifies it.
    """
    if new.role == Role.ADMINISTRATOR:
        raise Problem(422, "invalid-request", "role: administrators are appointed. Ask for another role.")
    await throttling.count_attempt(
        database, throttling.address_key("access", request), settings.attempts_per_address
    )
    async with transaction(database) as connection:
        id = await connection.fetchval(
            "INSERT INTO access_requests (name, email, organisation_name, country, role, reason) "
            "VALUES ($1, $2, $3, $4, $5, $6) RETURNING id",
            new.name,
            new.email,
            new.organisation_name,
            new.country,
            new.role,
            new.reason,
        )
        await record(
            connection, Action.ACCESS_REQUESTED, request=request, subject=id, details={"role": new.role}
        )
        code = await issue_verification(connection, id) if settings.smtp_host else None
    # Past the address's share of mail the request still stands, and its approval sends a link.
    with suppress(Problem):
        if code:
            await count_verification_mail(database, new.email)
            background.add_task(mail_verification, settings, new.email, code, approved=False)


@router.get("/access-requests")
async def list_access_requests(
    request: Request, _: Administrator, paging: Annotated[Paging, Query()]
) -> Page[AccessRequest]:
    """The requests that await a decision, oldest first. For administrators."""
    return await list_page(request, paging, AccessRequest, "SELECT * FROM access_requests", "created_at, id")


@router.post("/access-requests/{id}/approval", status_code=201)
async def approve_access_request(
    *,
    request: Request,
    response: Response,
    database: ServiceDatabase,
    settings: OwnSettings,
    background: BackgroundTasks,
    _: Administrator,
    id: UUID,
    approval: Approval | None = None,
) -> Approved:
    """Create the user that was asked for. For administrators."""
    approval = approval or Approval()
    async with transaction(database) as connection:
        asked = await _pop_request(connection, id)
        organisation = approval.organisation
        if organisation is None:
            founded = NewOrganisation(name=without_controls(asked.organisation_name), country=asked.country)
            organisation = (await add_organisation(connection, request, founded)).id
        new = NewUser(
            name=without_controls(asked.name),
            email=asked.email,
            organisation=organisation,
            role=approval.role or asked.role,
        )
        status = _email_status(asked, approval)
        user = await add_user(connection, request, new, status)
        await connection.execute(
            "UPDATE email_verifications SET subject = $2 WHERE subject = $1", id, user.id
        )
        reset = await issue_reset(connection, settings, user.id)
        await record(
            connection,
            Action.ACCESS_APPROVED,
            request=request,
            subject=id,
            details={"user": user.id, "email_status": status},
        )
        if settings.smtp_host and status == EmailStatus.UNVERIFIED:
            code = await issue_verification(connection, user.id)
            background.add_task(mail_verification, settings, asked.email, code, approved=True)
        elif settings.smtp_host:
            background.add_task(mail_reset, settings, asked.email, reset)
    response.headers["Cache-Control"] = "no-store"
    return Approved(user=user, password_reset=reset)


@router.delete("/access-requests/{id}", status_code=204)
async def decline_access_request(
    request: Request, database: ServiceDatabase, _: Administrator, id: UUID
) -> None:
    """Decline a request, and forget who made it. For administrators."""
    async with transaction(database) as connection:
        await _pop_request(connection, id)
        await record(connection, Action.ACCESS_DECLINED, request=request, subject=id)


def _email_status(asked: AccessRequest, approval: Approval) -> EmailStatus:
    if asked.email_verified:
        return EmailStatus.VERIFIED
    return EmailStatus.VOUCHED if approval.vouch_for_email else EmailStatus.UNVERIFIED


async def _pop_request(connection: Connection, id: UUID) -> AccessRequest:
    row = await connection.fetchrow("DELETE FROM access_requests WHERE id = $1 RETURNING *", id)
    if row is None:
        raise not_found("access request", "/access-requests")
    return AccessRequest(**row)
