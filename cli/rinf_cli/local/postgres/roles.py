"""Gives each service of `rinf up` its own database role."""

import asyncio
import hashlib
import hmac
from collections.abc import Callable

from rinf_chassis.db.connection import connect
from rinf_chassis.db.role_setup import create_roles
from rinf_chassis.db.roles.grants import SERVICES_WITH_ROLES
from rinf_chassis.db.url import database_name, password_of, with_login


def service_urls(owner_url: str, spare_secret: Callable[[], str]) -> dict[str, str]:
    """Create the roles, and return each service's URL once it has logged in."""
    # From the owner's password, so that two launchers on one database agree. scrypt makes it slow to guess back.
    secret, salt = password_of(owner_url) or spare_secret(), f"rinf up {database_name(owner_url)}"
    key = hashlib.scrypt(secret.encode(), salt=salt.encode(), n=2**14, r=8, p=1)
    passwords = {each: hmac.new(key, each.encode(), "sha256").hexdigest() for each in SERVICES_WITH_ROLES}
    return asyncio.run(_create_and_log_in(owner_url, passwords))


async def _create_and_log_in(owner_url: str, passwords: dict[str, str]) -> dict[str, str]:
    roles = await create_roles(owner_url, passwords, generated=True)
    urls = {service: with_login(owner_url, role, passwords[service]) for service, role in roles.items()}
    for url in urls.values():  # pg_hba.conf or a pooler's list of users may admit only the owner.
        await (await connect(url)).close()
    return urls
