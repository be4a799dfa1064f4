"""`rinf roles`."""

import os

import typer

from rinf_cli import terminal
from rinf_cli.services import password_variable


def roles() -> None:
    """Give each service a PostgreSQL role of its own, with rights on only what it uses.

    RINF_DATABASE_URL names the database's owner. Each password comes from a variable such as
    RINF_INGEST_DATABASE_PASSWORD. Running it again changes the passwords, and restores the rights.
    """
    import asyncio

    from rinf_chassis.db.database import DATABASE_ERRORS
    from rinf_chassis.db.role_setup import RolesRefusedError, create_roles
    from rinf_chassis.db.roles.grants import SERVICES_WITH_ROLES

    needed = ["RINF_DATABASE_URL", *map(password_variable, SERVICES_WITH_ROLES)]
    if missing := [name for name in needed if not os.environ.get(name)]:
        terminal.fail(f"Set {', '.join(missing)}.", code=2)
    passwords = {service: os.environ[password_variable(service)] for service in SERVICES_WITH_ROLES}
    if len(set(passwords.values())) < len(passwords):
        terminal.fail("Two services have the same password, so each could log in as the other.", code=2)
    try:
        names = asyncio.run(create_roles(os.environ["RINF_DATABASE_URL"], passwords))
    except RolesRefusedError as error:
        terminal.fail(f"Nothing was changed. {error}")
    except DATABASE_ERRORS as error:
        terminal.fail(f"Cannot use the database at RINF_DATABASE_URL: {error}.")
    typer.echo(f"The roles are ready: {', '.join(names.values())}.")
