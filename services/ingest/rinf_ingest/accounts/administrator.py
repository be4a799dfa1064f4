"""The first administrator, who exists so that there is someone to let others in."""

import secrets
from datetime import UTC, datetime, timedelta
from uuid import UUID

from pydantic import SecretStr

from rinf_chassis.access import hash_token
from rinf_chassis.database import Connection
from rinf_contracts.rights import Scope

# Fixed, so that the log still names them after it is replayed into an empty database.
ADMINISTRATOR = UUID("00000000-0000-4000-8000-000000000001")
OPERATOR = UUID("00000000-0000-4000-8000-000000000002")

_CONFIGURED = "RINF_ADMIN_TOKEN"


async def ensure_administrator(connection: Connection, configured: SecretStr | None) -> str | None:
    """Create the administrator if there is none. Gives the token, only when it has just been made up."""
    async with connection.transaction():
        await connection.execute("LOCK organisations IN SHARE ROW EXCLUSIVE MODE")
        created = await connection.fetchval(
            "INSERT INTO organisations (id, name) VALUES ($1, 'Register operator') ON CONFLICT DO NOTHING "
            "RETURNING true",
            OPERATOR,
        )
        if created:
            await connection.execute(
                "INSERT INTO users (id, organisation_id, name, role) VALUES ($1, $2, 'admin', 'administrator')",
                ADMINISTRATOR,
                OPERATOR,
            )
        if configured:
            await connection.execute(
                "DELETE FROM tokens WHERE user_id = $1 AND name = $2", ADMINISTRATOR, _CONFIGURED
            )
            await _store(connection, configured.get_secret_value(), _CONFIGURED, None)
            return None
        return await issue_token(connection, "first start") if created else None


async def issue_token(connection: Connection, name: str, lifetime: timedelta | None = None) -> str:
    token = f"rinf_{secrets.token_urlsafe(32)}"
    await _store(connection, token, name, datetime.now(UTC) + lifetime if lifetime else None)
    return token


async def _store(connection: Connection, token: str, name: str, expires_at: datetime | None) -> None:
    await connection.execute(
        "INSERT INTO tokens (user_id, name, token_hash, expires_at, scopes) VALUES ($1, $2, $3, $4, $5) "
        "ON CONFLICT (token_hash) DO NOTHING",
        ADMINISTRATOR,
        name,
        hash_token(token),
        expires_at,
        list(Scope),
    )
