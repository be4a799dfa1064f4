"""Unit tests start no server. One that tries to fails."""

from typing import NoReturn

import pytest

from rinf_cli.local.kafka.broker import Kafka
from rinf_cli.local.postgres.server import Postgres
from tests.harness.register import Register


def refuse(*_: object) -> NoReturn:
    pytest.fail("A test that needs a server belongs in tests/integration or tests/e2e.", pytrace=False)


@pytest.fixture(scope="session")
def servers() -> NoReturn:
    """Replaces the fixture that every register is built on."""
    refuse()


@pytest.fixture(autouse=True)
def no_server_starts(monkeypatch: pytest.MonkeyPatch) -> None:
    for server in (Kafka, Postgres, Register):
        monkeypatch.setattr(server, "launch", refuse)
