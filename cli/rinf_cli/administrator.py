"""The administrator's credentials, for whoever starts the register."""

import asyncio
from collections.abc import Awaitable, Callable
from datetime import timedelta
from typing import TypeVar

from pydantic import SecretStr

from rinf_chassis.database import Connection, Database
from rinf_ingest.accounts.administrator import ensure_administrator, issue_token
from rinf_ingest.schema import SCHEMA
from rinf_ingest.settings import IngestSettings

Result = TypeVar("Result")


def first_start(database_url: str) -> str | None:
    """Create the administrator if there is none, and give the text to show once."""
    settings = _settings(database_url)
    token = _run(settings, lambda connection: ensure_administrator(connection, settings.admin_token))
    if token is None:
        return None
    return f"The administrator's token is shown only this once. Keep it:\n  export RINF_TOKEN={token}"


def demo_token(database_url: str) -> str:
    """An administrator's token for trying things out."""
    settings = _settings(database_url)
    if settings.admin_token:
        return settings.admin_token.get_secret_value()
    return _run(settings, lambda connection: issue_token(connection, "demo", timedelta(days=7)))


def _settings(database_url: str) -> IngestSettings:
    return IngestSettings(database_url=SecretStr(database_url), kafka_bootstrap="")


def _run(settings: IngestSettings, action: Callable[[Connection], Awaitable[Result]]) -> Result:
    async def connected() -> Result:
        async with Database(settings, SCHEMA) as database, database.pool.acquire() as connection:
            return await action(connection)

    return asyncio.run(connected())
