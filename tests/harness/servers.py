"""Real Kafka and PostgreSQL for tests: local processes, or containers with RINF_TEST_SERVERS=containers."""

import asyncio
import os
import shutil
import uuid
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import asyncpg
import pytest

from rinf_cli.local.kafka.broker import Kafka
from rinf_cli.local.postgres.server import Postgres

KAFKA_IMAGE = "confluentinc/cp-kafka:7.6.0"
POSTGRES_IMAGE = "postgres:18"


@dataclass(frozen=True)
class Servers:
    kafka_bootstrap: str
    postgres_url: str
    _kafka: Kafka | None = None
    _postgres: Postgres | None = None

    @property
    def kafka(self) -> Kafka:
        """The broker's process. A test that stops it starts it again before it ends."""
        return self._kafka or pytest.skip("Needs to control a local Kafka process")

    @property
    def postgres(self) -> Postgres:
        """The database's process. A test that stops it starts it again before it ends."""
        return self._postgres or pytest.skip("Needs to control a local PostgreSQL process")

    def new_database(self) -> str:
        """The URL of a fresh, empty database."""
        name = f"test_{uuid.uuid4().hex}"
        fetch(self.postgres_url, f"CREATE DATABASE {name}")
        return urlsplit(self.postgres_url)._replace(path=f"/{name}").geturl()


def fetch(database_url: str, query: str, *arguments: object) -> list[asyncpg.Record]:
    """Run one statement on a connection of its own."""

    async def run() -> list[asyncpg.Record]:
        connection = await asyncpg.connect(database_url)
        try:
            return await connection.fetch(query, *arguments)
        finally:
            await connection.close()

    # On a thread of its own, so that a test with a running event loop can call this too.
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, run()).result()


def running_servers(folder: Path) -> AbstractContextManager[Servers]:
    match os.environ.get("RINF_TEST_SERVERS") or "local":
        case "local":
            return local_servers(folder)
        case "containers":
            return container_servers()
        case other:
            raise pytest.UsageError(f"RINF_TEST_SERVERS is {other!r}; it takes local or containers")


@contextmanager
def local_servers(folder: Path, kafka: Kafka | None = None) -> Iterator[Servers]:
    kafka, postgres = kafka or Kafka(folder / "kafka"), Postgres(folder / "postgres")
    with ExitStack() as running:
        running.callback(remove_data, folder)
        running.callback(kafka.kill)
        running.callback(postgres.stop)
        kafka.launch()
        postgres.start()
        _make_signing_in_cheap(postgres)
        kafka.start()
        yield Servers(kafka.bootstrap, postgres.url(), kafka, postgres)


def _make_signing_in_cheap(postgres: Postgres) -> None:
    """Store the password with one round of SCRAM. The tests open thousands of connections."""
    fetch(
        postgres.url(),
        f"""DO $$ BEGIN
            PERFORM set_config(name, '1', true) FROM pg_settings WHERE name = 'scram_iterations';
            ALTER ROLE CURRENT_USER PASSWORD '{postgres.password}';
        END $$""",
    )


def remove_data(folder: Path) -> None:
    """Delete the data of the stopped servers in `folder`. pytest keeps past runs, where only logs matter."""
    for data in folder.glob("*/data"):
        if data.parent.name in ("kafka", "postgres"):
            shutil.rmtree(data)


@contextmanager
def container_servers() -> Iterator[Servers]:
    from testcontainers.community.kafka import KafkaContainer
    from testcontainers.community.postgres import PostgresContainer

    kafka = (
        KafkaContainer(KAFKA_IMAGE)
        .with_kraft()
        .with_env("KAFKA_AUTO_CREATE_TOPICS_ENABLE", "false")
        .with_env("KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS", "0")
    )
    postgres = PostgresContainer(POSTGRES_IMAGE, driver=None).with_command("postgres -c max_connections=200")
    with kafka, postgres:
        yield Servers(kafka.get_bootstrap_server(), postgres.get_connection_url())
