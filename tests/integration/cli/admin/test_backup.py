import asyncio
from datetime import UTC, datetime

import pytest

from rinf_chassis.db.database import Database
from rinf_chassis.kafka.topics import ensure_topic, topic_name
from rinf_cli.admin.backup.comparison import Comparison, compare_with_log
from rinf_cli.admin.backup.create import take_backup
from rinf_cli.admin.backup.file import BackupError, ContentsFrame, RecordsFrame, StoredRecord, open_writer
from rinf_cli.admin.backup.positions import OffsetMap, renumber
from rinf_cli.admin.backup.records import append, new_producer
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


async def test_a_backup_matches_only_a_log_that_begins_with_its_records(servers, tmp_path):
    settings = settings_of(Register(servers, tmp_path, env={"RINF_TOPIC_PARTITIONS": "2"}).env)
    name = topic_name(settings, Topic.AUDIT)
    await ensure_topic(settings, Topic.AUDIT)
    logged = [StoredRecord(0, 0, b"k", b"a"), StoredRecord(0, 1, b"k", b"b"), StoredRecord(1, 0, b"l", b"c")]
    async with new_producer(settings) as producer:
        await append(producer, name, logged)

    async def compared(*records, partitions=2):
        contents = ContentsFrame(datetime.now(UTC), {}, {"audit": partitions})
        with open_writer(tmp_path / "backup") as write:
            write(contents)
            write(RecordsFrame("audit", list(records)))
        return await compare_with_log(settings, tmp_path / "backup", contents)

    assert await compared(logged[0]) == Comparison(same=1, newer=2)
    before_a_restore = [StoredRecord(0, 5, b"k", b"a"), logged[2], StoredRecord(0, 9, b"k", b"b")]
    assert await compared(*before_a_restore) == Comparison(same=3)
    with pytest.raises(BackupError, match="record 1 of partition 0 differs"):
        await compared(logged[0], StoredRecord(0, 1, b"k", b"rewritten"))
    with pytest.raises(BackupError, match="the log lacks record 1 of partition 1"):
        await compared(logged[2], StoredRecord(1, 1, b"l", b"lost"))
    with pytest.raises(BackupError, match="it has 3 partitions of audit, and the log has 2"):
        await compared(partitions=3)
