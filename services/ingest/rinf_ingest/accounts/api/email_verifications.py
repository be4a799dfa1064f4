"""One-time links that show that an e-mail address belongs to whoever asked for access with it."""

import secrets
from datetime import timedelta
from uuid import UUID

from fastapi import BackgroundTasks, Request
from pydantic import Field

from rinf_chassis.auth import SignedIn, hash_token
from rinf_chassis.auth.audit import Action, record
from rinf_chassis.db.database import Connection, Database
from rinf_chassis.http.problems import Problem
from rinf_chassis.service.app import API, ServiceDatabase, api_router
from rinf_ingest.accounts import throttling
from rinf_ingest.accounts.api.password_resets import issue_reset, mail_link, mail_reset
from rinf_ingest.accounts.api.users import find_user
from rinf_ingest.accounts.fields import AccountModel, EmailStatus, RequestBody, Secret
from rinf_ingest.accounts.storage import OwnSettings, transaction
from rinf_ingest.settings import IngestSettings

router = api_router("Accounts")

_LIFETIME = timedelta(days=3)
_MAILS_PER_ADDRESS = 3
_VERIFY_REQUEST = """
    UPDATE access_requests SET email_verified = true
    WHERE id = (SELECT subject FROM email_verifications WHERE code_hash = $1 AND expires_at > now())
    RETURNING email
"""
_USE_CODE = "DELETE FROM email_verifications WHERE code_hash = $1 AND expires_at > now() RETURNING subject"
# An address never becomes unverified again, so a link cannot verify one that replaced its own.
_VERIFY_USER = """
    UPDATE users SET email_status = 'verified' WHERE id = $1 AND email_status = 'unverified' AND erased_at IS NULL
    RETURNING id, organisation_id, email, password_hash IS NULL AND NOT disabled AS needs_password
"""


class VerificationCode(RequestBody):
    code: Secret
    """What follows the # in the link."""


class VerifiedEmail(AccountModel):
    email: str
    approved: bool = Field(description="Whether the request for access has been approved.")
    password_link_sent: bool = Field(description="Whether a link for choosing a password is on its way.")


async def count_verification_mail(database: Database, email: str) -> None:
    """Raise 429 when the address has had its share, since anyone can type a stranger's."""
    await throttling.count_attempt(database, f"verification {email.lower()}", _MAILS_PER_ADDRESS)


async def issue_verification(connection: Connection, subject: UUID) -> str:
    """Return the code of a new link for an access request or a user."""
    code = secrets.token_urlsafe(32)
    await connection.execute(
        "DELETE FROM email_verifications WHERE code_hash IN "
        "(SELECT code_hash FROM email_verifications WHERE expires_at <= now() FOR UPDATE SKIP LOCKED)"
    )
    await connection.execute(
        "INSERT INTO email_verifications VALUES ($1, $2, now() + $3)", hash_token(code), subject, _LIFETIME
    )
    return code


async def mail_verification(settings: IngestSettings, to: str, code: str, *, approved: bool) -> None:
    # It holds nothing that the requester typed, which would let anyone write to a stranger in the register's name.
    text = (
        "Someone asked for access to the Register of Infrastructure with this address"
        f"{', and the request is approved' if approved else ''}. If it was you, verify the address:\n\n"
        f"{settings.public_url.rstrip('/')}/verify-email#{code}\n\n"
        f"The link works once, for {_LIFETIME.days} days. If it was not you, do not use it.\n"
        f"A program sends the code after the # to POST {API}/email-verifications/redemption.\n"
    )
    await mail_link(settings, to, "Verify your e-mail address", text)


@router.post("/email-verifications", status_code=202)
async def request_email_verification(
    database: ServiceDatabase, settings: OwnSettings, background: BackgroundTasks, caller: SignedIn
) -> None:
    """Have a new link e-mailed to your own address, if it is unverified."""
    if not settings.smtp_host:
        detail = "This register sends no e-mail. Ask an administrator to vouch for your address."
        raise Problem(409, "mail-not-configured", detail)
    async with transaction(database) as connection:
        user = await find_user(connection, caller.user)
    if user.email is None or user.email_status != EmailStatus.UNVERIFIED:
        raise Problem(409, "nothing-to-verify", "Your account has no unverified address. Nothing is needed.")
    await count_verification_mail(database, user.email)
    async with transaction(database) as connection:
        code = await issue_verification(connection, user.id)
    background.add_task(mail_verification, settings, user.email, code, approved=True)


@router.post("/email-verifications/redemption")
async def verify_email(
    request: Request,
    database: ServiceDatabase,
    settings: OwnSettings,
    background: BackgroundTasks,
    given: VerificationCode,
) -> VerifiedEmail:
    """Verify an address with a link's code. A user who has no password yet is then e-mailed a link to choose one."""
    code_hash = hash_token(given.code)
    async with transaction(database) as connection:
        # The request first: if it is being approved, this waits, and the code then names the new user.
        email = await connection.fetchval(_VERIFY_REQUEST, code_hash)
        subject = await connection.fetchval(_USE_CODE, code_hash)
        if email:
            return VerifiedEmail(email=email, approved=False, password_link_sent=False)
        if row := await connection.fetchrow(_VERIFY_USER, subject):
            user, organisation, email, needs_password = row
            await record(
                connection,
                Action.USER_CHANGED,
                request=request,
                user=user,
                organisation=organisation,
                subject=user,
                details={"fields": ["email_status"], "email_status": EmailStatus.VERIFIED},
            )
            if needs_password:
                background.add_task(
                    mail_reset, settings, email, await issue_reset(connection, settings, user)
                )
            return VerifiedEmail(email=email, approved=True, password_link_sent=needs_password)
    raise Problem(
        422,
        "invalid-verification-code",
        "The link is unknown, used or expired. If your address is still unverified, you get a new link "
        "when your request is approved, or from your account's page.",
    )
