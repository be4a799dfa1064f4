"""Issues a new administrator's token, for an operator who can reach the database."""

import asyncio
import os
from datetime import UTC, datetime, timedelta
from pathlib import Path

from pydantic import SecretStr

from rinf_chassis.auth.audit import Action, record
from rinf_chassis.db.database import DATABASE_ERRORS, Database
from rinf_chassis.db.url import DatabaseSettingError
from rinf_chassis.settings import Settings
from rinf_cli import terminal
from rinf_cli.admin.servers import find_servers, service_url
from rinf_contracts.rights import Role, Scope
from rinf_ingest.accounts.tokens import IssuedToken, issue_token
from rinf_ingest.schema import SCHEMA

_TIMEOUT_SECONDS = 20
_OLDEST_USER = "SELECT id FROM users WHERE role = $1 AND NOT disabled ORDER BY created_at, id LIMIT 1"


def recover(data_dir: Path | None, days: int) -> IssuedToken:
    url = None if data_dir else os.environ.get("RINF_DATABASE_URL")
    try:
        if url:
            settings = Settings(database_url=SecretStr(service_url("ingest", url)), kafka_bootstrap="")
        else:
            settings = find_servers(data_dir)
        issued = asyncio.run(asyncio.wait_for(_issue(settings, days), _TIMEOUT_SECONDS))
    except DatabaseSettingError as error:
        terminal.fail(f"Cannot use the database at RINF_DATABASE_URL: {error}.")
    except (ValueError, *DATABASE_ERRORS) as error:
        terminal.fail(
            f"The database cannot be used ({type(error).__name__}). Start `rinf up`, or check RINF_DATABASE_URL."
        )
    return issued or terminal.fail("This database has no administrator. Start the register on it first.")


async def _issue(settings: Settings, days: int) -> IssuedToken | None:
    async with (
        Database(settings, SCHEMA) as database,
        database.pool.acquire() as connection,
        connection.transaction(),
    ):
        user = await connection.fetchval(_OLDEST_USER, Role.ADMINISTRATOR)
        if user is None:
            return None
        issued = await issue_token(connection, user, "recovery", Scope, datetime.now(UTC) + timedelta(days))
        details = {**issued.model_dump(include={"user", "scopes", "expires_at"}), "recovery": True}
        await record(connection, Action.TOKEN_CREATED, subject=issued.id, details=details)
        return issued
