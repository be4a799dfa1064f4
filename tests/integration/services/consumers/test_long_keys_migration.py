"""The long keys that an earlier release could store, because they compress, are rewritten as this one looks them up."""

import shutil
from importlib.resources import files

import asyncpg
import msgspec
import pytest

from rinf_chassis.db.migrator import migrate
from rinf_contracts.coverage import covered_name
from rinf_contracts.records import encode_identity, index_key
from rinf_notify.schema import SCHEMA as NOTIFY
from rinf_query.tables.schemas import HISTORY, PROJECTION, UNDERTAKINGS
from rinf_validation.datasets.state import SCHEMA as VALIDATION

CHASSIS = files("rinf_chassis") / "db" / "migrations"
LONG = ('\\"\t\n\r\\t' * 80, "Ž" + '\\"' * 290, "\\" * 600)
SHORT = ('\\"\t', "A", "B")
LINES = ["7", "Ž" * 1001, "Ž" * 1000]
IDENTITY, BOTH = ["identity"], ["identity", "unpadded"]
READ = {"elements": IDENTITY, "findables": IDENTITY, "standing_findings": BOTH}
KEYS = [
    (VALIDATION, {"elements": IDENTITY, "superseded": IDENTITY}),
    (PROJECTION, READ),
    (HISTORY, READ | {"changes": BOTH}),
    (NOTIFY, {"upcoming": IDENTITY}),
    (UNDERTAKINGS, {"saved_route_elements": ["element"]}),
]
ANY_VALUE = {
    **dict.fromkeys(("text", "bytea", "jsonb", "ARRAY", "datemultirange"), "'{}'"),
    **dict.fromkeys(("integer", "bigint", "boolean"), "'1'"),
    **dict.fromkeys(("date", "timestamp with time zone"), "now()"),
    "uuid": "gen_random_uuid()",
}


async def insert(connection, table, **given):
    """Fills the other columns that need a value with any."""
    required = await connection.fetch(
        "SELECT column_name, data_type FROM information_schema.columns "
        "WHERE table_schema = current_schema() AND table_name = $1 AND is_nullable = 'NO'",
        table,
    )
    values = {name: ANY_VALUE[type] for name, type in required} | {
        name: f"${number}" for number, name in enumerate(given, 1)
    }
    statement = f"INSERT INTO {table} ({', '.join(values)}) VALUES ({', '.join(values.values())})"
    await connection.execute(statement, *given.values())


@pytest.fixture(scope="module")
def database_url(servers):
    return servers.new_database()


@pytest.mark.parametrize(("schema", "keys"), KEYS, ids=[schema.name for schema, _ in KEYS])
async def test_stored_keys_are_found_after_the_upgrade(database_url, tmp_path, schema, keys):
    for file in sorted(schema.migrations.iterdir()):
        if file.name.endswith("_long_keys.sql"):
            break
        shutil.copy(file, tmp_path)
    # As a replica, which checks no foreign key.
    settings = {"search_path": f"{schema.name}, public", "session_replication_role": "replica"}
    connection = await asyncpg.connect(database_url, server_settings=settings)
    await migrate(connection, schema.name, {"chassis": CHASSIS, "service": tmp_path})
    is_route = schema is UNDERTAKINGS
    for identity in (LONG, SHORT):
        stored = msgspec.json.encode(
            [id.strip().upper() for id in identity] if is_route else identity
        ).decode()
        for table, columns in keys.items():
            point = {"collection": "operational-points", "lines": LINES, "place": (1e-200, 50)}
            await insert(
                connection, table, **dict.fromkeys(columns, stored), **point if table == "findables" else {}
            )

    await migrate(connection, schema.name, {"service": schema.migrations})

    expected = set(map(covered_name if is_route else encode_identity, (LONG, SHORT)))
    for table, columns in keys.items():
        for column in columns:
            assert {key for (key,) in await connection.fetch(f"SELECT {column} FROM {table}")} == expected
    if "findables" in keys:
        lines, place = await connection.fetchrow("SELECT lines, place FROM findables")
        assert (lines, tuple(place)) == (list(map(index_key, LINES)), (0, 50))
    await connection.close()
