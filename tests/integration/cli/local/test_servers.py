"""The local Kafka and PostgreSQL."""

import uuid
from pathlib import Path
from urllib.parse import urlsplit

import asyncpg
import pytest
from aiokafka import AIOKafkaConsumer, AIOKafkaProducer
from aiokafka.admin import AIOKafkaAdminClient, NewTopic

from rinf_cli.local.postgres.binaries import postgres_account, postgres_programs
from rinf_cli.local.postgres.server import Postgres
from rinf_cli.local.postgres.wheel import wheel_major, wheel_programs
from tests.harness.servers import Servers


@pytest.mark.long
async def test_kafka_keeps_an_acknowledged_message_when_it_is_killed(servers: Servers) -> None:
    kafka, topic = servers.kafka, f"kept-{uuid.uuid4().hex}"
    admin = AIOKafkaAdminClient(bootstrap_servers=kafka.bootstrap)
    await admin.start()
    await admin.create_topics([NewTopic(topic, 1, 1)])
    await admin.close()
    async with AIOKafkaProducer(bootstrap_servers=kafka.bootstrap, compression_type="gzip") as producer:
        await producer.send_and_wait(topic, b"kept")

    kafka.kill()
    kafka.start()

    async with AIOKafkaConsumer(
        topic, bootstrap_servers=kafka.bootstrap, group_id=topic, auto_offset_reset="earliest"
    ) as consumer:
        assert (await consumer.getone()).value == b"kept"


@pytest.mark.long
async def test_postgres_keeps_a_committed_row_when_it_is_killed(servers: Servers) -> None:
    postgres, url = servers.postgres, servers.new_database()
    connection = await asyncpg.connect(url)
    await connection.execute("CREATE EXTENSION pg_trgm; CREATE TABLE names AS SELECT 'Łódź' AS name")

    postgres.kill()
    connection.terminate()
    postgres.start()

    connection = await asyncpg.connect(url)
    assert await connection.fetchval("SELECT similarity(name, 'łódź') FROM names") == 1
    assert await connection.fetchval("SELECT cardinality(show_trgm(name)) FROM names") == 5
    await connection.close()


async def test_postgres_refuses_a_wrong_password(servers: Servers) -> None:
    address = urlsplit(servers.postgres_url)
    with pytest.raises(asyncpg.InvalidPasswordError):
        await asyncpg.connect(host=address.hostname, port=address.port, user=address.username, password="no")


@pytest.mark.parametrize("order", [1, -1], ids=["from the wheel", "to the wheel"])
async def test_a_database_moves_between_the_wheel_and_an_installed_postgres(order, tmp_path, monkeypatch):
    monkeypatch.delenv("RINF_POSTGRES_BIN", raising=False)
    builds = [wheel_programs(postgres_account()), postgres_programs(tmp_path, postgres_account())]
    if builds[0] == builds[1]:
        pytest.skip(f"Needs an installed PostgreSQL {wheel_major()}")
    server = Postgres(tmp_path)
    for build in builds[::order]:
        monkeypatch.setenv("RINF_POSTGRES_BIN", str(build))
        server.start()
        try:
            connection = await asyncpg.connect(server.url())
            await connection.execute(
                """CREATE EXTENSION IF NOT EXISTS pg_trgm;
                CREATE TABLE IF NOT EXISTS names (name text);
                CREATE INDEX IF NOT EXISTS by_name ON names USING gin (name gin_trgm_ops);
                INSERT INTO names VALUES ('Łódź'); SET enable_seqscan = off"""
            )
            found = await connection.fetchval("SELECT count(*) FROM names WHERE name % 'łódź'")
            running = await connection.fetchval("SELECT setting FROM pg_config WHERE name = 'BINDIR'")
            await connection.close()
        finally:
            server.stop()
        assert Path(running) == build
    assert found == 2
