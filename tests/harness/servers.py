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
import yaml

from rinf_cli.local.kafka.broker import Kafka
from rinf_cli.local.postgres.server import Postgres
from rinf_cli.local.processes.ports import free_port
from tests.harness.paths import ROOT

_CLIENT_PORT = 9094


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


def _compose_service(name: str) -> dict:
    return yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"][name]


def _kafka_environment(address: str) -> dict[str, str]:
    """Compose's, with one more listener for clients outside the container, who reach it at `address`."""
    environment = _compose_service("kafka")["environment"]
    protocols = environment["KAFKA_LISTENER_SECURITY_PROTOCOL_MAP"]
    return environment | {
        "KAFKA_LISTENERS": f"{environment['KAFKA_LISTENERS']},TESTS://:{_CLIENT_PORT}",
        "KAFKA_ADVERTISED_LISTENERS": f"PLAINTEXT://localhost:9092,TESTS://{address}",
        "KAFKA_LISTENER_SECURITY_PROTOCOL_MAP": f"{protocols},TESTS:PLAINTEXT",
    }


@contextmanager
def container_servers() -> Iterator[Servers]:
    """The images of docker-compose.yml. testcontainers' KafkaContainer starts only Confluent's, not Apache's."""
    from testcontainers.community.postgres import PostgresContainer
    from testcontainers.core.container import DockerContainer
    from testcontainers.core.wait_strategies import LogMessageWaitStrategy

    kafka, port = DockerContainer(_compose_service("kafka")["image"]), free_port()
    address = f"{kafka.get_docker_client().host()}:{port}"
    kafka.with_envs(**_kafka_environment(address)).with_bind_ports(_CLIENT_PORT, port)
    kafka.waiting_for(LogMessageWaitStrategy("Kafka Server started"))
    postgres = PostgresContainer(_compose_service("postgres")["image"], driver=None)
    with kafka, postgres.with_command("postgres -c max_connections=200"):
        yield Servers(address, postgres.get_connection_url())
