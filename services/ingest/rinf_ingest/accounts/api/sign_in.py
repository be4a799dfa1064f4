"""Signing in and out with a password, and a user's own account."""

from uuid import UUID

from fastapi import Request, Response
from pydantic import Field

from rinf_chassis.auth import SESSION_COOKIE, OptionalCaller, SignedIn, csrf_token, forbidden
from rinf_chassis.auth.audit import Action, record
from rinf_chassis.db.database import Connection
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import ServiceDatabase, api_router
from rinf_contracts.rights import Role, Scope
from rinf_ingest.accounts import throttling
from rinf_ingest.accounts.administrator import ADMINISTRATOR, ADMINISTRATOR_LOGIN
from rinf_ingest.accounts.fields import (
    AccountModel,
    EmailStatus,
    Login,
    NewPassword,
    RequestBody,
    Secret,
    ShownLimits,
)
from rinf_ingest.accounts.passwords import hash_password, replace_password, verify_password
from rinf_ingest.accounts.sessions import set_session_cookie, start_session
from rinf_ingest.accounts.storage import OwnSettings, transaction

router = api_router("Signing in")

_ME = """
    SELECT users.id, users.name, email, role, limits, organisation_id AS organisation,
        CASE WHEN email IS NOT NULL THEN email_status END AS email_status,
        organisations.name AS organisation_name, country,
        ARRAY(SELECT dataset FROM grants WHERE organisation_id = organisations.id ORDER BY dataset) AS datasets
    FROM users JOIN organisations ON organisations.id = organisation_id WHERE users.id = $1
"""
_ACCOUNT = """
    SELECT lower($1) AS login, id, organisation_id, password_hash
    FROM (SELECT) AS always LEFT JOIN users ON lower(email) = lower($1) OR (lower($1) = $2 AND id = $3)
"""


class SignIn(RequestBody):
    user: Login
    """An e-mail address, or `admin` for the first administrator."""
    password: Secret


class PasswordChange(RequestBody):
    current_password: Secret
    new_password: NewPassword


class Me(AccountModel):
    id: UUID
    name: str | None
    email: str | None
    email_status: EmailStatus | None
    """Null without an address."""
    role: Role
    organisation: UUID
    organisation_name: str
    country: str | None
    """The organisation's."""
    datasets: list[str]
    """Those granted to the organisation."""
    scopes: list[Scope]
    """The token's. A session has them all."""
    limits: ShownLimits = Field(default_factory=list)
    """On writing: the user's and the token's together. Left out if there are none."""
    csrf_token: str | None
    """With a cookie, send it as the header X-CSRF-Token in every request that is not a GET."""


@router.post("/session")
async def sign_in(
    request: Request, response: Response, database: ServiceDatabase, settings: OwnSettings, given: SignIn
) -> Me:
    """Sign in, and receive the session's cookie."""
    [account] = await database.pool.fetch(_ACCOUNT, given.user, ADMINISTRATOR_LOGIN, ADMINISTRATOR)
    user, who = account["id"], {"user": account["id"], "organisation": account["organisation_id"]}
    # An account that does not exist is throttled like one that does.
    account_key = throttling.account_key(user or account["login"])
    address_key = throttling.address_key("sign-in", request)
    await throttling.count_attempt(database, address_key, settings.attempts_per_address)
    await throttling.count_attempt(database, account_key, settings.attempts_per_account)
    correct = await verify_password(given.password, account["password_hash"])
    async with transaction(database) as connection:
        if correct and await _is_password_current(connection, user, account["password_hash"]):
            await throttling.reset(connection, account_key)
            await throttling.refund(connection, address_key)
            session = await start_session(connection, user)
            await record(connection, Action.SIGN_IN, request=request, **who)
            set_session_cookie(request, response, session)
            [row] = await connection.fetch(_ME, user)
            return Me(**row, scopes=list(Scope), csrf_token=session.csrf)
        await record(connection, Action.SIGN_IN_FAILED, request=request, **who)
    raise Problem(
        401,
        "sign-in-failed",
        "The user or the password is wrong, or the account is disabled. Try again, or reset the password.",
        headers={"WWW-Authenticate": "Bearer"},
    )


@router.delete("/session", status_code=204)
async def sign_out(request: Request, response: Response, database: ServiceDatabase, caller: SignedIn) -> None:
    """End the cookie's session. A token is not affected: revoke it at /tokens."""
    if caller.session:
        async with transaction(database) as connection:
            await connection.execute("DELETE FROM sessions WHERE id = $1", caller.session)
            await record(connection, Action.SIGN_OUT, request=request)
    set_session_cookie(request, response, None)


@router.get("/me")
async def get_me(request: Request, response: Response, database: ServiceDatabase, caller: SignedIn) -> Me:
    """Return the caller's account and rights."""
    [row] = await database.pool.fetch(_ME, caller.user)
    response.headers["Cache-Control"] = "no-store"
    csrf = csrf_token(request.cookies[SESSION_COOKIE]) if caller.session else None
    scopes = [scope for scope in Scope if scope in caller.scopes]
    return Me(**dict(row, limits=caller.limits), scopes=scopes, csrf_token=csrf)


@router.get("/session")
async def get_session(
    request: Request, response: Response, database: ServiceDatabase, caller: OptionalCaller
) -> Me | None:
    """Return what /me does, or null for a visitor who is not signed in."""
    response.headers["Cache-Control"] = "no-store"
    return await get_me(request, response, database, caller) if caller else None


@router.put("/me/password", status_code=204)
async def change_password(
    request: Request,
    database: ServiceDatabase,
    settings: OwnSettings,
    caller: SignedIn,
    change: PasswordChange,
) -> None:
    """Change your password. Every session ends, this one too. Tokens stay."""
    key = throttling.account_key(caller.user)
    await throttling.count_attempt(database, key, settings.attempts_per_account)
    stored = await database.pool.fetchval("SELECT password_hash FROM users WHERE id = $1", caller.user)
    if await verify_password(change.current_password, stored):
        password_hash = await hash_password(change.new_password)
        async with transaction(database) as connection:
            if await _is_password_current(connection, caller.user, stored):
                await replace_password(connection, caller.user, password_hash)
                await throttling.reset(connection, key)
                await record(connection, Action.PASSWORD_CHANGED, request=request, subject=caller.user)
                return
    raise forbidden("The current password is wrong. Try again, or reset the password.")


async def _is_password_current(connection: Connection, user: UUID, password_hash: str) -> bool:
    """Check again under a lock, since the password may have changed or the user been disabled while Argon2 ran."""
    query = "SELECT true FROM users WHERE id = $1 AND password_hash = $2 AND NOT disabled FOR NO KEY UPDATE"
    return bool(await connection.fetchval(query, user, password_hash))
