import asyncio

import pytest

from rinf_chassis.db.database import Database
from rinf_cli.admin.backup.create import take_backup
from rinf_cli.admin.backup.file import (
    BackupError,
)
from rinf_cli.admin.backup.positions import OffsetMap, renumber
from rinf_contracts.events import Topic
from rinf_notify.schema import SCHEMA as NOTIFY
from tests.harness.builders.topics import move_first_offsets
from tests.harness.register import Register, settings_of


def test_a_log_that_has_lost_its_beginning_is_refused(servers, tmp_path):
    settings = settings_of(Register(servers, tmp_path).env)
    asyncio.run(move_first_offsets(settings, Topic.CHANGES))
    with pytest.raises(BackupError, match="deleted the first records of changes"):
        asyncio.run(take_backup(settings, tmp_path / "backup"))


def test_positions_follow_their_records_across_gaps(servers, tmp_path):
    renumbering = OffsetMap()
    for offset in (5, 6, 9, 10):
        renumbering.add(offset)

    async def renumbered():
        settings = settings_of(Register(servers, tmp_path).env)
        async with Database(settings, NOTIFY) as database, database.pool.acquire() as connection:
            await connection.execute("""
                INSERT INTO log_origins VALUES ('c', 'p.changes', 'k', '{6, 0}');
                INSERT INTO log_watermarks VALUES ('c', 'p.changes', 0, 8);
                INSERT INTO log_positions
                VALUES ('c', 'p.changes', 0, 'XA', 10, 0), ('c', 'p.changes', 0, 'gone', 7, 0)
            """)
            await renumber(connection, "notify", {("changes", 0): renumbering})
            query = (
                "SELECT end_offsets, next_offset, last_offset FROM log_origins, log_watermarks, log_positions"
            )
            return [tuple(row) for row in await connection.fetch(query)]

    assert asyncio.run(renumbered()) == [([1, 0], 2, 3)]


def test_a_holdup_that_had_ended_does_not_come_back_with_smaller_offsets(servers, tmp_path):
    async def current():
        settings = settings_of(Register(servers, tmp_path).env)
        async with Database(settings, NOTIFY) as database, database.pool.acquire() as connection:
            await connection.execute("""
                INSERT INTO log_positions VALUES ('c', 'p.changes', 0, 'XA', 10, 0);
                INSERT INTO log_holdups VALUES ('c', 'p.changes', 'XA', 0, 9, '{}')
            """)
            await renumber(connection, "notify", {("changes", 0): OffsetMap([range(9, 11)])})
            return await connection.fetch("SELECT * FROM log_current_holdups")

    assert asyncio.run(current()) == []
