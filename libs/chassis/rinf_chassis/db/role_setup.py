"""Creates the services' roles and hands them their schemas, with the account that owns the database."""

from collections.abc import Mapping

import asyncpg

from rinf_chassis.db.connection import connect
from rinf_chassis.db.database import Connection
from rinf_chassis.db.migrator import LOCK_MIGRATIONS
from rinf_chassis.db.roles.grants import GRANTS
from rinf_chassis.db.roles.privileges import ROLE_COMMENT, apply_grants, role_names

_GENERATED_COMMENT = f"{ROLE_COMMENT}, with a password from rinf up"
_COMMENT = "SELECT coalesce(shobj_description(oid, 'pg_authid'), '') FROM pg_roles WHERE rolname = $1"
# The password travels as an argument, because servers often log the text of DDL.
_HOLD_PASSWORD = "SELECT set_config('rinf.password', $1, true)"
_SET_PASSWORD = (
    "DO $$ BEGIN EXECUTE format('ALTER ROLE {} PASSWORD %L', current_setting('rinf.password')); END $$"
)
_SCHEMA_OWNER = "SELECT pg_get_userbyid(nspowner) FROM pg_namespace WHERE nspname = $1"


class RolesRefusedError(Exception):
    """The roles were not set up, and nothing was changed. The message names the cause and the fix."""


async def create_roles(url: str, passwords: Mapping[str, str], *, generated: bool = False) -> dict[str, str]:
    """Create or update each service's role, and return their names. `passwords` are by service.

    Passwords that were `generated` never replace those that an operator chose.
    """
    connection = await connect(url, settings={"application_name": "rinf roles"})
    try:
        async with connection.transaction():
            await connection.execute(LOCK_MIGRATIONS)
            # A table that changes hands is locked, and readers would queue behind a long wait.
            await connection.execute("SET LOCAL lock_timeout = '20s'")
            roles = await role_names(connection)
            for service, role in roles.items():
                await _create_role(connection, role, passwords[service], generated)
            # The migrations ask for it too, but a service's role may not create extensions.
            await connection.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm SCHEMA public")
            for schema, grants in GRANTS.items():
                await _hand_over(connection, schema, roles[grants.owner])
            return roles
    except asyncpg.InsufficientPrivilegeError as error:
        raise RolesRefusedError(
            f"PostgreSQL says: {error.args[0]}. The account must own the database and have CREATEROLE."
        ) from error
    except (asyncpg.LockNotAvailableError, asyncpg.DeadlockDetectedError) as error:
        raise RolesRefusedError("The tables are in use. Stop the services, and try again.") from error
    finally:
        connection.terminate()


async def _create_role(connection: Connection, role: str, password: str, generated: bool) -> None:
    comment = await connection.fetchval(_COMMENT, role)
    if comment is None:
        await connection.execute(f"CREATE ROLE {role} LOGIN")
    elif not comment.startswith(ROLE_COMMENT):
        raise RolesRefusedError(f"The role {role} exists, and the register did not create it. Rename it.")
    elif generated and comment != _GENERATED_COMMENT:
        raise RolesRefusedError(
            f"The role {role} has a password from `rinf roles`, which others may be using."
        )
    await connection.execute(
        f"COMMENT ON ROLE {role} IS '{_GENERATED_COMMENT if generated else ROLE_COMMENT}'"
    )
    await connection.execute(_HOLD_PASSWORD, password)
    await connection.execute(_SET_PASSWORD.format(role))
    # An owner that is no superuser needs the roles' rights to hand over, back up and rebuild their schemas.
    if not await connection.fetchval("SELECT pg_has_role($1, 'USAGE')", role):
        account = await connection.fetchval("SELECT quote_ident(current_user)")
        await connection.execute(f"GRANT {role} TO {account}")
    if not await connection.fetchval(
        "SELECT has_database_privilege($1, current_database(), 'CONNECT')", role
    ):
        database = await connection.fetchval("SELECT quote_ident(current_database())")
        await connection.execute(f"GRANT CONNECT ON DATABASE {database} TO {role}")
    if not await connection.fetchval("SELECT has_schema_privilege($1, 'public', 'USAGE')", role):
        await connection.execute(f"GRANT USAGE ON SCHEMA public TO {role}")


async def _hand_over(connection: Connection, schema: str, role: str) -> None:
    owner = await connection.fetchval(_SCHEMA_OWNER, schema)
    if owner is None:
        await connection.execute(f'CREATE SCHEMA "{schema}" AUTHORIZATION {role}')
    elif owner != role:
        await connection.execute(f'ALTER SCHEMA "{schema}" OWNER TO {role}')
    await apply_grants(connection, schema)
