"""Writing to the audit trail, from any service."""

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

_LONGEST_TEXT = 300
_MOST_ITEMS = 50
_UNFIT = re.compile(r"[^\s@]+@[^\s@]+|[\x00\ud800-\udfff]")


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
    """Append an entry, which stands or falls with the connection's transaction. Kafka need not be up.

    The entry can never be changed, so `subject` and `details` hold ids and codes: no name and no secret.
    A request gives its method and its route's pattern, and its caller unless someone else is named.
    """
    facts = dict(details or {})
    if request is not None:
        facts = {"method": request.method, "route": endpoint_pattern(request.scope), **facts}
        if caller is None and user is None:
            caller = getattr(request.state, "caller", None)
    if caller is not None:
        user, organisation = caller.user, caller.organisation
    await connection.execute(
        "SELECT ingest.record_action($1, $2, $3, $4, $5::text::jsonb)",
        Action(action).value,
        user,
        organisation,
        None if subject is None else _fit(str(subject)),
        json.dumps(_fit(msgspec.to_builtins(facts, enc_hook=str))),
    )


def _fit(value: object) -> object:
    """Small enough for one event, storable, and without an e-mail address that a caller let slip."""
    if isinstance(value, str):
        return _UNFIT.sub("\ufffd", value[:_LONGEST_TEXT])
    if isinstance(value, dict):
        return {_fit(key): _fit(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_fit(each) for each in value[:_MOST_ITEMS]]
    return value
