"""One-time links with which a user chooses a password."""

import logging
import secrets
from datetime import datetime, timedelta
from uuid import UUID

from fastapi import BackgroundTasks, Request, Response
from pydantic import Field

from rinf_chassis.auth import Administrator, hash_token
from rinf_chassis.auth.audit import Action, record
from rinf_chassis.db.database import Connection, Database
from rinf_chassis.http.problems import Problem
from rinf_chassis.mail import MailError, send_mail
from rinf_chassis.service.app import API, ServiceDatabase, api_router
from rinf_ingest.accounts import throttling
from rinf_ingest.accounts.api.users import find_user
from rinf_ingest.accounts.fields import AccountModel, Email, NewPassword, RequestBody, Secret
from rinf_ingest.accounts.passwords import hash_password, replace_password
from rinf_ingest.accounts.storage import OwnSettings, transaction
from rinf_ingest.settings import IngestSettings

router = api_router("Signing in")

_logger = logging.getLogger(__name__)
_ISSUED_LIFETIME = timedelta(days=3)
_MAILED_LIFETIME = timedelta(hours=1)
_MAILS_PER_ADDRESS = 3
_OWNER = """
    SELECT id, organisation_id FROM password_resets JOIN active_users ON id = user_id
    WHERE code_hash = $1 AND expires_at > now()
"""


class ResetRequest(RequestBody):
    email: Email


class Redemption(RequestBody):
    code: Secret
    """What follows the # in the link."""
    password: NewPassword


class PasswordReset(AccountModel):
    link: str = Field(repr=False)
    """For the user alone. The code is in its fragment, which a browser sends to no server."""
    code: str = Field(repr=False)
    expires_at: datetime


async def issue_reset(
    connection: Connection, settings: IngestSettings, user: UUID, lifetime: timedelta = _ISSUED_LIFETIME
) -> PasswordReset:
    code = secrets.token_urlsafe(32)
    await connection.execute("DELETE FROM password_resets WHERE user_id = $1 AND expires_at <= now()", user)
    expires_at = await connection.fetchval(
        "INSERT INTO password_resets VALUES ($1, $2, now() + $3) RETURNING expires_at",
        user,
        hash_token(code),
        lifetime,
    )
    link = f"{settings.public_url.rstrip('/')}/reset-password#{code}"
    return PasswordReset(link=link, code=code, expires_at=expires_at)


async def mail_reset(settings: IngestSettings, to: str, reset: PasswordReset) -> None:
    text = (
        f"Choose your password for the Register of Infrastructure:\n\n{reset.link}\n\n"
        f"The link works once, until {reset.expires_at:%Y-%m-%d %H:%M} UTC. If you did not ask for it, ignore it.\n"
        f"A program sends the code after the # to POST {API}/password-resets/redemption.\n"
    )
    await mail_link(settings, to, "Choose your password", text)


async def mail_link(settings: IngestSettings, to: str, subject: str, text: str) -> None:
    """Send it once. A failure is only logged, since the request has been answered and a new link can be asked for."""
    try:
        await send_mail(settings, to=to, subject=subject, text=text)
    except MailError as error:
        _logger.warning("The e-mail %r was not sent. %s", subject, error)


@router.post("/users/{id}/password-resets", status_code=201)
async def issue_password_reset(
    request: Request,
    response: Response,
    database: ServiceDatabase,
    settings: OwnSettings,
    _: Administrator,
    id: UUID,
) -> PasswordReset:
    """A link to hand to the user, which works once within three days. For administrators."""
    response.headers["Cache-Control"] = "no-store"
    async with transaction(database) as connection:
        await find_user(connection, id)
        await record(connection, Action.PASSWORD_RESET_REQUESTED, request=request, subject=id)
        return await issue_reset(connection, settings, id)


@router.post("/password-resets", status_code=202)
async def request_password_reset(
    request: Request,
    database: ServiceDatabase,
    settings: OwnSettings,
    background: BackgroundTasks,
    asked: ResetRequest,
) -> None:
    """Have a link e-mailed, which works once within an hour. The answer is the same for any address."""
    if not settings.smtp_host:
        raise Problem(
            409, "mail-not-configured", "This register sends no e-mail. Ask an administrator for a link."
        )
    await throttling.count_attempt(
        database, throttling.address_key("reset", request), settings.attempts_per_address
    )
    await throttling.count_attempt(database, f"mail {asked.email.lower()}", _MAILS_PER_ADDRESS)
    # After the answer, so that its timing does not tell whether the account exists.
    background.add_task(_reset_by_mail, request, database, settings, asked.email)


@router.post("/password-resets/redemption", status_code=204)
async def reset_password(request: Request, database: ServiceDatabase, given: Redemption) -> None:
    """Choose a password with a link's code. The user's sessions and other links end."""
    code_hash = hash_token(given.code)
    if owner := await database.pool.fetchrow(_OWNER, code_hash):
        user, organisation = owner
        password_hash = await hash_password(given.password)
        async with transaction(database) as connection:
            await find_user(connection, user)
            # Again, now that the user is locked: of two requests with one code, only the first finds it.
            if await connection.fetchrow(_OWNER, code_hash):
                await replace_password(connection, user, password_hash)
                await throttling.reset(connection, throttling.account_key(user))
                await record(
                    connection,
                    Action.PASSWORD_RESET,
                    request=request,
                    user=user,
                    organisation=organisation,
                    subject=user,
                )
                return
    raise Problem(422, "invalid-reset-code", "The link is unknown, used or expired. Ask for a new one.")


async def _reset_by_mail(request: Request, database: Database, settings: IngestSettings, email: str) -> None:
    async with transaction(database) as connection:
        user = await connection.fetchrow(
            "SELECT id, email FROM active_users WHERE lower(email) = lower($1)", email
        )
        if user is None:
            return
        reset = await issue_reset(connection, settings, user["id"], _MAILED_LIFETIME)
        await record(connection, Action.PASSWORD_RESET_REQUESTED, request=request, subject=user["id"])
    await mail_reset(settings, user["email"], reset)
