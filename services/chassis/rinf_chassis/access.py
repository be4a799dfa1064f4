"""Who is calling. Every service asks the database each time, so a revocation takes effect at once."""

import hashlib
from dataclasses import dataclass
from typing import Annotated
from uuid import UUID

from fastapi import Depends, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from rinf_chassis.database import Database
from rinf_chassis.web.problems import Problem

_BEARER = HTTPBearer(auto_error=False, description="An API token.")


@dataclass(frozen=True, slots=True)
class Caller:
    user: UUID
    organisation: UUID
    role: str

    @property
    def is_administrator(self) -> bool:
        return self.role == "administrator"

    def may_see(self, organisation: UUID) -> bool:
        """Whether the caller may see what is private to an organisation."""
        return self.is_administrator or self.organisation == organisation


def hash_token(token: str) -> bytes:
    return hashlib.sha256(token.encode()).digest()


def unauthenticated(cause: str) -> Problem:
    return Problem(
        401,
        "unauthenticated",
        f"{cause} Send a valid token in the header 'Authorization: Bearer TOKEN'.",
        headers={"WWW-Authenticate": "Bearer"},
    )


async def _optional_caller(
    request: Request, credentials: Annotated[HTTPAuthorizationCredentials | None, Depends(_BEARER)]
) -> Caller | None:
    if credentials is None:
        return None
    database: Database = request.app.state.database
    row = await database.pool.fetchrow(
        "SELECT user_id, organisation_id, role FROM ingest.credentials WHERE token_hash = $1",
        hash_token(credentials.credentials),
    )
    if row is None:
        raise unauthenticated("The token is unknown, expired or revoked.")
    return Caller(*row)


OptionalCaller = Annotated[Caller | None, Depends(_optional_caller)]


async def _caller(caller: OptionalCaller) -> Caller:
    if caller is None:
        raise unauthenticated("This request needs a token.")
    return caller


SignedIn = Annotated[Caller, Depends(_caller)]
