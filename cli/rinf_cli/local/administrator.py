"""The administrator's credentials, for whoever starts the register."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import TypeVar

from pydantic import SecretStr

from rinf_chassis.db.database import Connection, Database
from rinf_ingest.accounts.administrator import demo_administrator, ensure_administrator
from rinf_ingest.schema import SCHEMA
from rinf_ingest.settings import IngestSettings

Result = TypeVar("Result")


def first_start(database_url: str) -> str | None:
    """Create the administrator if there is none, and return the credentials as text to show once."""
    settings = _settings(database_url)
    made = _run(settings, lambda connection: ensure_administrator(connection, settings.admin_token))
    if made is None:
        return None
    text = "The administrator's credentials are shown only this once. Keep them:\n"
    text += f"  user: {made.user}\n  password: {made.password}"
    return f"{text}\n  export RINF_TOKEN={made.token}" if made.token else text


def demo_credentials(database_url: str) -> tuple[str, str, str]:
    """Return the user name, password and token of the demo's administrator."""
    settings = _settings(database_url)
    configured = settings.admin_token.get_secret_value() if settings.admin_token else ""
    made = _run(settings, lambda connection: demo_administrator(connection, with_token=not configured))
    return made.user, made.password, made.token or configured


def _settings(database_url: str) -> IngestSettings:
    return IngestSettings(database_url=SecretStr(database_url), kafka_bootstrap="")


def _run(settings: IngestSettings, action: Callable[[Connection], Awaitable[Result]]) -> Result:
    async def connected() -> Result:
        async with Database(settings, SCHEMA) as database, database.pool.acquire() as connection:
            return await action(connection)

    return asyncio.run(connected())
