"""Writes to the audit trail, from any service."""

import json
import re
from collections.abc import Mapping
from typing import Protocol
from uuid import UUID

import msgspec
from starlette.requests import Request

from rinf_chassis.http.tracing import endpoint_pattern
from rinf_contracts.audit import Action

__all__ = ["Action", "record"]

_MAX_TEXT_LENGTH = 300
_MAX_ITEMS = 50
_EMAIL_OR_UNSTORABLE = re.compile(r"[^\s@]+@[^\s@]+|[\x00\ud800-\udfff]")


class Actor(Protocol):
    @property
    def user(self) -> UUID: ...

    @property
    def organisation(self) -> UUID: ...


class Executor(Protocol):
    """A connection or a pool."""

    async def execute(self, query: str, /, *arguments: object) -> str: ...


async def record(
    connection: Executor,
    action: Action,
    *,
    caller: Actor | None = None,
    request: Request | None = None,
    user: UUID | None = None,
    organisation: UUID | None = None,
    subject: str | UUID | None = None,
    details: Mapping[str, object] | None = None,
) -> None:
    """Append an entry to the audit trail, in the connection's transaction. Kafka need not be up.

    The entry can never be changed, so `subject` and `details` hold ids and codes: no name and no secret. `request`
    supplies its method, its endpoint's pattern, and its caller unless someone else is named.
    """
    fields = dict(details or {})
    if request is not None:
        fields = {"method": request.method, "route": endpoint_pattern(request.scope), **fields}
        if caller is None and user is None:
            caller = getattr(request.state, "caller", None)
    if caller is not None:
        user, organisation = caller.user, caller.organisation
    await connection.execute(
        "SELECT ingest.record_action($1, $2, $3, $4, $5::text::jsonb)",
        Action(action).value,
        user,
        organisation,
        None if subject is None else _sanitise(str(subject)),
        json.dumps(_sanitise(msgspec.to_builtins(fields, enc_hook=str))),
    )


def _sanitise(value: object) -> object:
    """Truncate the value to fit in one event, and replace e-mail addresses and what PostgreSQL cannot store."""
    if isinstance(value, str):
        return _EMAIL_OR_UNSTORABLE.sub("\ufffd", value[:_MAX_TEXT_LENGTH])
    if isinstance(value, dict):
        return {_sanitise(key): _sanitise(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_sanitise(each) for each in value[:_MAX_ITEMS]]
    return value
