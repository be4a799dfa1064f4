import secrets
from contextlib import asynccontextmanager
from types import SimpleNamespace

import httpx
import pytest

from rinf_ingest.service import create_app
from tests.harness.accounts import account


@pytest.fixture
def ingest(servers, monkeypatch):
    """Runs the ingest service in this process, so that a test can choose its settings."""
    defaults = {
        "kafka_bootstrap": servers.kafka_bootstrap,
        "database_url": servers.new_database(),
        "topic_prefix": f"test{secrets.token_hex(4)}",
        "topic_partitions": 1,
    }

    @asynccontextmanager
    async def run(**changed):
        settings = defaults | changed
        for name, value in settings.items():
            monkeypatch.setenv(f"RINF_{name.upper()}", str(value))
        app = create_app()

        def client(token=None, address="192.0.2.1"):
            return httpx.AsyncClient(
                transport=httpx.ASGITransport(app, client=(address, 1)),
                base_url="http://ingest/api/v1",
                headers={"Authorization": f"Bearer {token}"} if token else {},
            )

        async with app.router.lifespan_context(app):
            place = SimpleNamespace(url="http://ingest", database_url=settings["database_url"])
            token = account(place, "administrator").token
            yield SimpleNamespace(
                client=client, token=token, admin=client(token), pool=app.state.database.pool
            )

    return run
