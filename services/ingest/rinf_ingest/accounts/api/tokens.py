"""The endpoints that create, list and revoke API tokens."""

from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from typing import Annotated, Self
from uuid import UUID

from fastapi import Query, Request, Response
from pydantic import Field, model_validator

from rinf_chassis.auth import Caller, Reader, SignedIn, forbidden
from rinf_chassis.auth.audit import Action, record
from rinf_chassis.http.labels import Label
from rinf_chassis.http.lists import Page, Paging
from rinf_chassis.service.app import ServiceDatabase, api_router
from rinf_contracts.rights import Scope
from rinf_ingest.accounts.api.users import find_user
from rinf_ingest.accounts.fields import Limits, RequestBody
from rinf_ingest.accounts.storage import list_page, not_found, transaction
from rinf_ingest.accounts.tokens import MAX_LIFETIME, TOKEN_COLUMNS, IssuedToken, Token, issue_token

router = api_router("Tokens")

_DEFAULT_LIFETIME = timedelta(days=90)
_TOKEN_TO_REVOKE = """
    SELECT user_id, scopes, tokens.limits || users.limits AS limits
    FROM tokens JOIN users ON users.id = user_id WHERE tokens.id = $1 FOR UPDATE OF tokens
"""


class NewToken(RequestBody):
    name: Label
    """What the token is for."""
    scopes: list[Scope] = Field(default=[Scope.READ], min_length=1)
    """At most those of the token that asks."""
    limits: Limits = Field(default_factory=list)
    """Narrows the scope `write`. The limits of the caller are always added."""
    expires_in_days: int | None = Field(default=None, ge=1, le=MAX_LIFETIME.days)
    """By default 90, or what the token that asks has left if that is less."""
    user: UUID | None = None
    """By default the caller. Only an administrator may name another."""

    @model_validator(mode="after")
    def _limits_hold(self) -> Self:
        if self.limits and Scope.ADMIN in self.scopes:
            raise ValueError("a token with the scope admin could lift its own limits. Leave one of them out")
        return self


class TokenFilter(Paging):
    user: UUID | None = Field(
        default=None, description="By default the caller. Only an administrator may name another."
    )


@router.post("/tokens", status_code=201)
async def create_token(
    request: Request, response: Response, database: ServiceDatabase, caller: SignedIn, new: NewToken
) -> IssuedToken:
    """Create a token. A token cannot create one with more scopes, fewer limits or a longer life than its own."""
    user = _token_owner(caller, new.user)
    for scope in new.scopes:
        caller.require(scope)
    expires_at = _expiry(caller, new.expires_in_days)
    async with transaction(database) as connection:
        await find_user(connection, user)
        issued = await issue_token(
            connection, user, new.name, new.scopes, expires_at, {*new.limits, *caller.limits}
        )
        details = issued.model_dump(include={"user", "scopes", "limits", "expires_at"})
        await record(connection, Action.TOKEN_CREATED, request=request, subject=issued.id, details=details)
    response.headers["Cache-Control"] = "no-store"
    return issued


@router.get("/tokens")
async def list_tokens(
    request: Request, caller: Reader, query: Annotated[TokenFilter, Query()]
) -> Page[Token]:
    """A user's tokens, newest first, without their secrets."""
    held = f"SELECT {TOKEN_COLUMNS} FROM tokens WHERE user_id = $1"
    return await list_page(
        request, query, Token, held, "created_at DESC, id", _token_owner(caller, query.user)
    )


@router.delete("/tokens/{id}", status_code=204)
async def revoke_token(request: Request, database: ServiceDatabase, caller: SignedIn, id: UUID) -> None:
    """Revoke a token, at once and in every service. A token cannot revoke its user's wider ones."""
    async with transaction(database) as connection:
        row = await connection.fetchrow(_TOKEN_TO_REVOKE, id)
        if row is None or not (row["user_id"] == caller.user or caller.is_administrator):
            raise not_found("token", "/tokens")
        if row["user_id"] != caller.user or not caller.scopes.issuperset(row["scopes"]):
            _require_right_to_revoke(caller, row["scopes"])
        if Scope.WRITE in row["scopes"] and not caller.limits.issubset(row["limits"]):
            raise forbidden(
                "A limited token cannot revoke a wider one. Sign in with your password, or use that token."
            )
        await connection.execute("DELETE FROM tokens WHERE id = $1", id)
        await record(
            connection, Action.TOKEN_REVOKED, request=request, subject=id, details={"user": row["user_id"]}
        )


def _require_right_to_revoke(caller: Caller, scopes: Iterable[Scope]) -> None:
    for scope in [Scope.ADMIN] if caller.is_administrator else scopes:
        caller.require(scope)


def _token_owner(caller: Caller, named: UUID | None) -> UUID:
    if named not in (None, caller.user):
        caller.require_administrator()
    return named or caller.user


def _expiry(caller: Caller, days: int | None) -> datetime:
    wanted = datetime.now(UTC) + (timedelta(days=days) if days else _DEFAULT_LIFETIME)
    if caller.session or caller.expires_at is None or wanted <= caller.expires_at:
        return wanted
    if days:
        raise forbidden(
            f"Your token expires on {caller.expires_at:%Y-%m-%d}, and cannot create one that outlives it. "
            "Ask for fewer days, or sign in with your password."
        )
    return caller.expires_at
