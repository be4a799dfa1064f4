import asyncio
from pathlib import Path

import asyncpg
import msgspec
import pytest

from rinf_chassis.db.database import Database, Schema
from rinf_chassis.db.migrator import SchemaTooNewError
from rinf_chassis.settings import Settings
from tests.integration.libs.chassis.rig import Rig


@pytest.fixture
def schema(settings: Settings, tmp_path: Path) -> Schema:
    (tmp_path / "0001_lines.sql").write_text("CREATE TABLE lines (name text); INSERT INTO lines VALUES ('a')")
    return Schema(settings.topic_prefix, tmp_path)


async def lines(settings: Settings, schema: Schema) -> list[str]:
    async with Database(settings, schema) as database:
        return [row["name"] for row in await database.pool.fetch("SELECT name FROM lines ORDER BY name")]


async def test_instances_that_start_together_apply_each_migration_once(
    settings: Settings, schema: Schema, tmp_path: Path
) -> None:
    assert await asyncio.gather(*(lines(settings, schema) for _ in range(3))) == [["a"]] * 3
    (tmp_path / "0002_more.sql").write_text("INSERT INTO lines VALUES ('b')")
    assert await asyncio.gather(*(lines(settings, schema) for _ in range(3))) == [["a", "b"]] * 3


async def test_a_migration_that_fails_leaves_nothing(
    settings: Settings, schema: Schema, tmp_path: Path
) -> None:
    await lines(settings, schema)
    (broken := tmp_path / "0002_broken.sql").write_text("INSERT INTO lines VALUES ('b'); SELECT 1 / 0")
    with pytest.raises(asyncpg.DivisionByZeroError):
        await lines(settings, schema)
    broken.unlink()
    assert await lines(settings, schema) == ["a"]


async def test_a_schema_from_a_newer_release_is_refused(
    settings: Settings, schema: Schema, tmp_path: Path
) -> None:
    (newer := tmp_path / "0002_newer.sql").write_text("SELECT 1")
    await lines(settings, schema)
    newer.unlink()
    with pytest.raises(SchemaTooNewError, match="newer release"):
        await lines(settings, schema)


@pytest.mark.parametrize("name", ["0001_again.sql", "0003_gap.sql", "2_short.sql"])
async def test_misnumbered_migrations_are_refused(
    settings: Settings, schema: Schema, tmp_path: Path, name: str
) -> None:
    (tmp_path / name).write_text("SELECT 1")
    with pytest.raises(ValueError, match="0001"):
        await lines(settings, schema)


async def test_a_schema_can_be_built_under_another_name_and_swapped_in(
    settings: Settings, schema: Schema
) -> None:
    draft = Schema(f"{schema.name}_draft", schema.migrations)
    async with Database(settings, draft) as database:
        await database.pool.execute("INSERT INTO lines VALUES ('rebuilt')")
        await database.pool.execute(f"ALTER SCHEMA {draft.name} RENAME TO {schema.name}")
    assert await lines(settings, schema) == ["a", "rebuilt"]


async def test_json_goes_in_and_out_as_python_values_also_through_copy(rig: Rig) -> None:
    value = {"name": "Plzeň", "tracks": [1, 2]}
    rows = [(value, value), (msgspec.Raw(b"[1]"), msgspec.Raw(b"[2]"))]
    async with rig.database.pool.acquire() as connection:
        await connection.execute("CREATE TABLE documents (plain json, stored jsonb)")
        await connection.copy_records_to_table("documents", records=rows)
        stored = await connection.fetch("SELECT * FROM documents")
    assert [tuple(row) for row in stored] == [(value, value), ([1], [2])]


async def test_a_watch_wakes_for_its_own_key_only(rig: Rig) -> None:
    channel = rig.settings.topic_prefix
    with rig.database.watch(channel, "mine") as mine, rig.database.watch(channel, "other") as other:
        assert await mine.wait(30) and await other.wait(30), "both are woken once listening begins"
        await rig.database.pool.execute("SELECT pg_notify($1, 'mine')", channel)
        assert await mine.wait(30)
        assert not await other.wait(0)
