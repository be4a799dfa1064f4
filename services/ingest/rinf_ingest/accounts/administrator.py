"""Creates the first administrator, who can then create the other users."""

import secrets
from datetime import UTC, datetime, timedelta
from typing import NamedTuple
from uuid import UUID

from pydantic import SecretStr

from rinf_chassis.auth import hash_token
from rinf_chassis.auth.audit import Action, record
from rinf_chassis.db.database import Connection
from rinf_contracts.rights import Role, Scope
from rinf_ingest.accounts.passwords import hash_password
from rinf_ingest.accounts.tokens import MAX_LIFETIME, issue_token

# Fixed, so that the log still names them after it is replayed into an empty database.
ADMINISTRATOR = UUID("00000000-0000-4000-8000-000000000001")
OPERATOR = UUID("00000000-0000-4000-8000-000000000002")
ADMINISTRATOR_LOGIN = "admin"

_CONFIGURED_TOKEN_NAME = "RINF_ADMIN_TOKEN"
_DEMO_LOGIN = "demo@example.org"


class Credentials(NamedTuple):
    user: str
    password: str
    token: str | None
    """None where RINF_ADMIN_TOKEN serves."""


async def ensure_administrator(connection: Connection, configured: SecretStr | None) -> Credentials | None:
    """Create the administrator if there is none. Return credentials only if they were just generated."""
    async with connection.transaction():
        await connection.execute("LOCK organisations IN SHARE ROW EXCLUSIVE MODE")
        created = await connection.fetchval(
            "INSERT INTO organisations (id, name) VALUES ($1, 'Register operator') ON CONFLICT DO NOTHING "
            "RETURNING true",
            OPERATOR,
        )
        credentials = await _create(connection, with_token=not configured) if created else None
        if configured:
            await _store_configured_token(connection, hash_token(configured.get_secret_value()))
        return credentials


async def demo_administrator(connection: Connection, *, with_token: bool) -> Credentials:
    """Create or reset the demo's own administrator, so that the password of `admin` is left alone."""
    password = secrets.token_urlsafe(15)
    async with connection.transaction():
        user = await connection.fetchval(
            "INSERT INTO users (organisation_id, name, email, role, password_hash) VALUES ($1, 'Demo', $2, $3, $4) "
            "ON CONFLICT (lower(email)) DO UPDATE SET password_hash = $4, role = $3, limits = '{}', disabled = false "
            "RETURNING id",
            OPERATOR,
            _DEMO_LOGIN,
            Role.ADMINISTRATOR,
            await hash_password(password),
        )
        await record(
            connection, Action.USER_CHANGED, subject=user, details={"role": Role.ADMINISTRATOR, "demo": True}
        )
        token = await _full_token(connection, user, "demo", timedelta(days=7)) if with_token else None
    return Credentials(_DEMO_LOGIN, password, token)


async def _create(connection: Connection, *, with_token: bool) -> Credentials:
    password = secrets.token_urlsafe(15)
    await connection.execute(
        "INSERT INTO users (id, organisation_id, name, role, password_hash) VALUES ($1, $2, $3, $4, $5)",
        ADMINISTRATOR,
        OPERATOR,
        ADMINISTRATOR_LOGIN,
        Role.ADMINISTRATOR,
        await hash_password(password),
    )
    token = await _full_token(connection, ADMINISTRATOR, "first start", MAX_LIFETIME) if with_token else None
    return Credentials(ADMINISTRATOR_LOGIN, password, token)


async def _full_token(connection: Connection, user: UUID, name: str, lifetime: timedelta) -> str:
    return (await issue_token(connection, user, name, Scope, datetime.now(UTC) + lifetime)).token


async def _store_configured_token(connection: Connection, token_hash: bytes) -> None:
    """Store the configured token in place of the one configured before, which alone has no expiry."""
    await connection.execute("DELETE FROM tokens WHERE expires_at IS NULL AND token_hash <> $1", token_hash)
    await connection.execute(
        "INSERT INTO tokens (user_id, name, token_hash, scopes) SELECT id, $2, $3, $4 FROM users "
        "WHERE id = $1 AND erased_at IS NULL ON CONFLICT (token_hash) DO NOTHING",
        ADMINISTRATOR,
        _CONFIGURED_TOKEN_NAME,
        token_hash,
        list(Scope),
    )
