import asyncio
import stat
import subprocess
import sys
from datetime import UTC, datetime

import pytest
from aiokafka import TopicPartition
from aiokafka.admin import AIOKafkaAdminClient, RecordsToDelete
from typer.testing import CliRunner

from rinf_chassis.db.database import Database
from rinf_chassis.kafka.clients import client_options
from rinf_chassis.kafka.topics import ensure_topic, topic_name
from rinf_cli.admin.backup.create import take_backup
from rinf_cli.admin.backup.file import (
    BackupRefused,
    Contents,
    Rows,
    SchemaImage,
    StoredRecord,
    verified_contents,
    writing,
)
from rinf_cli.admin.backup.positions import Renumbering, renumber
from rinf_cli.admin.backup.records import append, new_producer
from rinf_cli.main import app
from rinf_contracts.events import Topic
from rinf_contracts.rights import Role
from rinf_notify.schema import SCHEMA as NOTIFY
from tests.e2e.formats.recording import settings_of
from tests.harness.accounts import account, client_of, sql
from tests.harness.freezing import frozen_process
from tests.harness.networks import dataset, railway_line
from tests.harness.receivers import ALLOW_LOOPBACK, Receiver
from tests.harness.register import Register
from tests.harness.submitting import publish
from tests.harness.waiting import wait_until

NOTHING = Contents(datetime(2030, 1, 1, tzinfo=UTC), {}, {})
PENDING = "SELECT FROM notify.deliveries WHERE status = 'pending'"


def rinf(register, *arguments, **env):
    command = [sys.executable, "-m", "rinf_cli", *map(str, arguments), "--data-dir", register.data_dir]
    return subprocess.run(command, env=register.env | env, capture_output=True, text=True, check=False)


def publish_speed(register, speed):
    return publish(register.admin, "XB", dataset(*railway_line("XB00001", "XB00002", speed=speed)))


async def move_first_offsets(settings, topic):
    await ensure_topic(settings, topic)
    name, partitions = topic_name(settings, topic), range(settings.topic_partitions)
    async with new_producer(settings) as producer:
        await append(producer, name, [StoredRecord(each, 0, b"", b"") for each in [*partitions] * 5])
    admin = AIOKafkaAdminClient(**client_options(settings))
    await admin.start()
    await admin.delete_records({TopicPartition(name, each): RecordsToDelete(5) for each in partitions})
    await admin.close()


def subscribe(client, receiver):
    body = {"filter": {"datasets": ["XB"]}, "channels": {"webhook": {"url": receiver.url}}}
    client.post("/subscriptions", json=body).raise_for_status()


@pytest.mark.long
def test_a_register_comes_back_in_an_empty_folder_and_sends_only_the_alerts_that_were_due(servers, tmp_path):
    old, file = Register(servers, tmp_path / "old", env=ALLOW_LOOPBACK), tmp_path / "register.rinf"
    new = Register(None, tmp_path / "new", env=ALLOW_LOOPBACK | {"RINF_ADMIN_TOKEN": old.token})
    asyncio.run(move_first_offsets(settings_of(old.env), Topic.AUDIT))
    with Receiver() as receiver:
        with old:
            user = account(old, Role.RAILWAY_UNDERTAKING)
            publish_speed(old, 100)
            subscribe(user.client, receiver)
            publish_speed(old, 110)
            receiver.wait_for(1)
            wait_until(lambda: not sql(old, PENDING))
            user.client.post("/vehicles", json={"name": "Flat wagon"}).raise_for_status()
            sealing = user.client.post("/sealed-exports", json={"search": {"collection": "sections"}})
            sealed = f"/sealed-exports/{sealing.raise_for_status().json()['id']}/pdf"
            paths = [sealed, "/signing-keys", "/vehicles", "/datasets/XB/export?version=1"]
            before = {path: user.client.get(path).raise_for_status().content for path in paths}
            with frozen_process(old.pid_of("notify")):
                publish_speed(old, 120)
                taken = rinf(old, "backup", file)
            assert taken.returncode == 0, taken.stderr
            _, due = receiver.wait_for(2)
        assert stat.S_IMODE(file.stat().st_mode) == 0o600
        assert "belongs to the prefix" in rinf(old, "backup", file, RINF_TOPIC_PREFIX="other").stderr
        assert "The database is not empty" in rinf(old, "restore", file).stderr

        receiver.posts.clear()
        restored = rinf(new, "restore", file)
        assert restored.returncode == 0, restored.stderr
        with new:
            client = client_of(new, user.token)
            assert {path: client.get(path).content for path in paths} == before
            assert publish_speed(new, 130)["version"] == 4
            first, second = receiver.wait_for(2)
            assert first.alert["id"] == due.alert["id"] != second.alert["id"]
            assert len(client.get("/alerts").json()["items"]) == 3
            assert len(receiver.posts) == 2


def test_a_log_that_has_lost_its_beginning_is_refused(servers, tmp_path):
    settings = settings_of(Register(servers, tmp_path).env)
    asyncio.run(move_first_offsets(settings, Topic.CHANGES))
    with pytest.raises(BackupRefused, match="deleted the first records of changes"):
        asyncio.run(take_backup(settings, tmp_path / "backup"))


def test_positions_follow_their_records_across_gaps(servers, tmp_path):
    renumbering = Renumbering()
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


def written(path, contents=NOTHING):
    with writing(path) as write:
        write(contents)
        write(Rows("ingest", "users", b"a row\n"))
    return path


def refusal(file, folder):
    unset = {"RINF_KAFKA_BOOTSTRAP": None, "RINF_DATABASE_URL": None}
    result = CliRunner().invoke(app, ["restore", str(file), "--data-dir", str(folder)], env=unset)
    assert result.exit_code == 1
    return result.output


@pytest.mark.parametrize(
    ("damage", "reason"),
    [
        (lambda whole: b"", "is not a backup"),
        (lambda whole: whole[:-1], "cut short"),
        (lambda whole: whole[:14], "cut short"),
        (lambda whole: whole + b"\n", "follows its end"),
        (lambda whole: whole[:60] + bytes([whole[60] ^ 1]) + whole[61:], "checksum"),
        (lambda whole: whole.replace(b"BACKUP 1", b"BACKUP 2"), "format version 2"),
    ],
)
def test_a_damaged_file_is_refused_before_anything_is_made(tmp_path, damage, reason):
    file = written(tmp_path / "backup")
    file.write_bytes(damage(file.read_bytes()))
    assert reason in refusal(file, tmp_path / "data")
    assert not (tmp_path / "data").exists()


def test_a_backup_of_a_newer_release_is_refused(tmp_path):
    newer = Contents(NOTHING.taken_at, {"ingest": SchemaImage([], {}, {}, {"service": 999})}, {})
    assert "newer release" in refusal(written(tmp_path / "backup", newer), tmp_path / "data")


def test_a_folder_that_holds_anything_is_refused(tmp_path):
    assert "is not empty" in refusal(written(tmp_path / "backup"), tmp_path)


def test_a_failed_backup_leaves_the_earlier_one(tmp_path):
    file = written(tmp_path / "backup")
    with pytest.raises(TimeoutError), writing(file):
        raise TimeoutError
    assert (list(tmp_path.iterdir()), verified_contents(file)) == ([file], NOTHING)
