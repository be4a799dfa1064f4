import asyncio
from collections.abc import Iterator

import pytest

from rinf_contracts.events import Topic
from tests.harness.builders.topics import move_first_offsets
from tests.harness.receivers import ALLOW_LOOPBACK
from tests.harness.register import LIGHT, Register, settings_of
from tests.harness.servers import Servers, running_servers


@pytest.fixture(scope="package")
def own_servers(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Servers]:
    """Servers that a test may kill, if it starts them again."""
    with running_servers(tmp_path_factory.mktemp("recovery-servers")) as running:
        yield running


@pytest.fixture(scope="package")
def own(own_servers: Servers, tmp_path_factory: pytest.TempPathFactory) -> Iterator[Register]:
    """A register that a test may damage, if it mends it. Its audit topic has lost its first records."""
    register = Register(own_servers, tmp_path_factory.mktemp("recovery"), env=ALLOW_LOOPBACK | LIGHT)
    asyncio.run(move_first_offsets(settings_of(register.env), Topic.AUDIT))
    with register:
        yield register
