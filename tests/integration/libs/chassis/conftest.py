from collections.abc import AsyncIterator, Iterator

import pytest

from rinf_chassis.settings import Settings
from tests.harness.servers import Servers
from tests.integration.libs.chassis.rig import Rig, new_settings, running_rig
from tests.integration.libs.chassis.secured_servers import SecuredServers, secured_servers


@pytest.fixture(scope="session")
def database_url(servers: Servers) -> str:
    """Shared, because each test has a schema of its own."""
    return servers.new_database()


@pytest.fixture
def settings(servers: Servers, database_url: str) -> Settings:
    return new_settings(servers.kafka_bootstrap, database_url)


@pytest.fixture
async def rig(settings: Settings) -> AsyncIterator[Rig]:
    async with running_rig(settings) as running:
        yield running


@pytest.fixture(scope="session")
def secured(tmp_path_factory: pytest.TempPathFactory) -> Iterator[SecuredServers]:
    with secured_servers(tmp_path_factory.mktemp("secured")) as running:
        yield running


@pytest.fixture
def own_servers(secured: SecuredServers) -> SecuredServers:
    """Running, whatever the test before did to them."""
    secured.postgres.start()
    secured.kafka.start()
    return secured
