"""Gives a schema's objects the owner and the privileges that `GRANTS` lists."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import asyncpg
from asyncpg.pool import PoolConnectionProxy

from rinf_chassis.db.roles.grants import GRANTS, SERVICES_WITH_ROLES, Grants, role_name

if TYPE_CHECKING:
    _Connection: TypeAlias = asyncpg.Connection[asyncpg.Record] | PoolConnectionProxy[asyncpg.Record]

ROLE_COMMENT = "A service of rinf-register"
"""Starts the comment on each role. It tells them from an operator's own roles, which are never touched."""

_OUR_ROLES = (
    f"SELECT oid FROM pg_roles WHERE starts_with(shobj_description(oid, 'pg_authid'), '{ROLE_COMMENT}')"
)
_IN_USE = f"""
    SELECT EXISTS (SELECT FROM pg_namespace WHERE pg_get_userbyid(nspowner) = ANY($1) AND nspowner IN ({_OUR_ROLES}))
"""
# Indexes, row types and the sequences of columns follow their table. The schema comes first, for its new owner
# must be allowed to create in it.
_OBJECTS = f"""
    WITH home AS (SELECT * FROM pg_namespace WHERE nspname = $1), objects AS (
        SELECT 'SCHEMA' AS kind, '' AS name, quote_ident(nspname) AS target, nspowner AS owner, nspacl AS acl,
            NULL::text[] AS definer_settings
        FROM home
        UNION ALL
        SELECT CASE relkind WHEN 'S' THEN 'SEQUENCE' ELSE 'TABLE' END, relname, format('%I.%I', nspname, relname),
            relowner, relacl, NULL
        FROM pg_class c JOIN home ON home.oid = relnamespace
        WHERE relkind IN ('r', 'p', 'v', 'm') OR relkind = 'S' AND NOT EXISTS (
            SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = c.oid AND deptype IN ('a', 'i')
        )
        UNION ALL
        SELECT 'ROUTINE', proname, format('%I.%I(%s)', nspname, proname, pg_get_function_identity_arguments(p.oid)),
            proowner, coalesce(proacl, acldefault('f', proowner)), CASE WHEN prosecdef THEN proconfig END
        FROM pg_proc p JOIN home ON home.oid = pronamespace
        UNION ALL
        SELECT 'TYPE', typname, format('%I.%I', nspname, typname), typowner, NULL, NULL
        FROM pg_type JOIN home ON home.oid = typnamespace
        WHERE typtype IN ('d', 'e', 'r') OR typrelid IN (SELECT oid FROM pg_class WHERE relkind = 'c')
    )
    SELECT kind, name, target, pg_get_userbyid(owner), definer_settings, ARRAY(
        SELECT ARRAY[privilege_type, CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END]
        FROM aclexplode(acl)
        WHERE grantee <> owner AND (grantee IN ({_OUR_ROLES}) OR grantee = 0 AND kind = 'ROUTINE')
    )
    FROM objects WHERE pg_has_role(owner, 'USAGE') ORDER BY kind <> 'SCHEMA', target
"""
_NEEDED_PRIVILEGE = {"SCHEMA": "USAGE", "TABLE": "SELECT", "ROUTINE": "EXECUTE"}


class _Object(NamedTuple):
    kind: str
    name: str
    target: str
    """The quoted, qualified name."""
    owner: str
    definer_settings: list[str] | None
    granted: list[list[str]]
    """Each privilege with its grantee."""


async def role_names(connection: "_Connection") -> dict[str, str]:
    database = await connection.fetchval("SELECT current_database()")
    return {service: role_name(database, service) for service in SERVICES_WITH_ROLES}


async def apply_grants(connection: "_Connection", schema: str, *, replaces: str | None = None) -> None:
    """Change what differs from the grants of `schema`, or of the schema that it `replaces`.

    Call it under the lock of migrations. It does nothing where all services share one account.
    """
    grants, roles = GRANTS.get(replaces or schema), await role_names(connection)
    if grants is None or not await connection.fetchval(_IN_USE, list(roles.values())):
        return
    objects = [_Object(*row) for row in await connection.fetch(_OBJECTS, schema)]
    if changes := [
        change for each in objects for change in _changes(each, replaces or schema, grants, roles)
    ]:
        await connection.execute(";".join(changes))


def _changes(found: _Object, schema: str, grants: Grants, roles: Mapping[str, str]) -> Iterator[str]:
    target, owner = f"{found.kind} {found.target}", roles[grants.owner]
    if found.owner != owner:
        yield f"ALTER {target} OWNER TO {owner}"
    if found.kind == "ROUTINE" and found.name in grants.shared:
        # Unless pg_temp is named, it comes first, and a caller's temporary table could stand in for the owner's.
        path = f"{schema}, pg_temp"
        if f"search_path={path}" not in (found.definer_settings or ()):
            yield f"ALTER {target} SECURITY DEFINER SET search_path = {path}"
    wanted = {(_NEEDED_PRIVILEGE[found.kind], roles[each]) for each in _users(found, grants) - {grants.owner}}
    granted = {(privilege, role) for privilege, role in found.granted if role != owner}
    yield from (f"GRANT {privilege} ON {target} TO {role}" for privilege, role in sorted(wanted - granted))
    yield from (f"REVOKE {privilege} ON {target} FROM {role}" for privilege, role in sorted(granted - wanted))


def _users(found: _Object, grants: Grants) -> set[str]:
    if found.kind == "SCHEMA":
        return set(grants.readers).union(*grants.shared.values())
    if found.kind in _NEEDED_PRIVILEGE:
        return {*grants.readers, *grants.shared.get(found.name, ())}
    return set()
