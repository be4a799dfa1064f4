"""Issues API tokens: scoped, expiring, stored hashed and shown once."""

import secrets
from collections.abc import Iterable
from datetime import datetime, timedelta
from uuid import UUID

from pydantic import Field

from rinf_chassis.auth import hash_token
from rinf_chassis.db.database import Connection
from rinf_contracts.rights import Scope, WriteLimit
from rinf_ingest.accounts.fields import AccountModel, ShownLimits

MAX_LIFETIME = timedelta(days=365)
TOKEN_COLUMNS = 'id, user_id AS "user", name, scopes, limits, created_at, expires_at, last_used_at'


class Token(AccountModel):
    id: UUID
    user: UUID
    name: str
    scopes: list[Scope]
    limits: ShownLimits = Field(default_factory=list)
    """Left out if there are none. The user's own limits bind the token too."""
    created_at: datetime
    expires_at: datetime | None
    """Null only for RINF_ADMIN_TOKEN."""
    last_used_at: datetime | None
    """To within a minute."""


class IssuedToken(Token):
    token: str = Field(repr=False)
    """The secret, which is never shown again."""


async def issue_token(
    connection: Connection,
    user: UUID,
    name: str,
    scopes: Iterable[Scope],
    expires_at: datetime,
    limits: Iterable[WriteLimit] = (),
) -> IssuedToken:
    token = f"rinf_{secrets.token_urlsafe(32)}"
    [row] = await connection.fetch(
        "INSERT INTO tokens (user_id, name, token_hash, scopes, expires_at, limits) VALUES ($1, $2, $3, $4, $5, $6) "
        f"RETURNING {TOKEN_COLUMNS}",
        user,
        name,
        hash_token(token),
        sorted(set(scopes)),
        expires_at,
        sorted(set(limits)),
    )
    return IssuedToken(**row, token=token)
