"""The updates that an earlier release published stand after the upgrade."""

import shutil
from uuid import uuid4

import asyncpg

from rinf_contracts.updated_elements import UpdatedElement
from rinf_validation.datasets.state import SCHEMA
from tests.integration.services.consumers.test_long_keys_migration import CHASSIS, insert, migrate


async def test_the_updates_since_the_last_file_stand(servers, tmp_path):
    files = sorted(SCHEMA.migrations.iterdir())
    first = next(at for at, file in enumerate(files) if file.name.endswith("_standing_updates.sql"))
    settings = {"search_path": "validation, public"}
    connection = await asyncpg.connect(servers.new_database(), server_settings=settings)

    async def upgrade(migrations):
        for file in migrations:
            shutil.copy(file, tmp_path)
        await migrate(connection, "validation", {"chassis": CHASSIS, "service": tmp_path})

    await upgrade(files[:first])
    key = {"dataset": "XT", "kind": "section", "identity": "[]"}
    await insert(connection, "datasets", name="XT", version=5)
    await insert(connection, "elements", **key, body=b"5")
    for version in range(2, 6):
        await insert(
            connection, "versions", dataset="XT", version=version, submission=uuid4(), is_update=version != 3
        )
        await insert(connection, "superseded", **key, by_version=version, body=b"%d" % (version - 1))
    await upgrade(files[first:])

    [row] = await connection.fetch(f"SELECT {', '.join(UpdatedElement._fields)} FROM updated_elements")
    assert (row["filed"], row["superseded"], row["current"]) == (b"3", [b"3", b"4"], b"5")

    await connection.execute("UPDATE datasets SET version = 50004")
    [row] = await connection.fetch("SELECT filed, superseded FROM updated_elements")
    assert tuple(row) == (b"3", [b"4"])
    await connection.close()
