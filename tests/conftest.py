"""Fixtures that every test can use. Each is started on first use and shared by the whole run."""

import json
import shutil
from collections.abc import Iterator
from pathlib import Path

import pytest

from tests.harness.accounts import Account, account
from tests.harness.receivers import ALLOW_LOOPBACK
from tests.harness.register import Register
from tests.harness.servers import Servers, running_servers
from tests.harness.submitting import publish

SLOWEST_FOLDERS = {"access", "docs", "faults", "launcher", "packaging", "web"}
"""They start first, so that no worker is left alone with one at the end."""


@pytest.fixture(scope="session")
def servers(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Servers]:
    folder = tmp_path_factory.mktemp("servers")
    with running_servers(folder) as running:
        yield running
    # pytest keeps the folders of past runs, which is worth it only for the logs.
    for data in folder.glob("*/data"):
        shutil.rmtree(data)


@pytest.fixture(scope="session")
def register(servers: Servers, tmp_path_factory: pytest.TempPathFactory) -> Iterator[Register]:
    with Register(servers, tmp_path_factory.mktemp("register"), env=ALLOW_LOOPBACK) as running:
        yield running


@pytest.fixture(scope="session")
def shared_data(pytestconfig: pytest.Config) -> Path:
    folder = pytestconfig.rootpath.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("The real national files are not in ../shared/data")
    return folder


@pytest.fixture(scope="session")
def expected(shared_data: Path) -> dict:
    return json.loads((shared_data / "expected.json").read_text())


@pytest.fixture(scope="session")
def national(
    servers: Servers, shared_data: Path, tmp_path_factory: pytest.TempPathFactory
) -> Iterator[Register]:
    """A register that holds every real national file. Tests must leave its datasets as they are."""
    with Register(servers, tmp_path_factory.mktemp("national")) as running:
        files = sorted((shared_data / "national").glob("*.zip"))
        for file in files:
            publish(running.admin, file.stem, file.read_bytes())
        yield running


@pytest.fixture(scope="session")
def dutch_releases(shared_data: Path) -> list[Path]:
    """The eleven files, oldest first."""
    return [
        *sorted((shared_data / "netherlands-releases").glob("*.zip")),
        shared_data / "national" / "NL.zip",
    ]


@pytest.fixture(scope="session")
def dutch_subscriber(register: Register, dutch_releases: list[Path]) -> tuple[Account, str]:
    """An undertaking, and the one line that it has followed since before the first release."""
    undertaking, line = account(register, "railway_undertaking"), "Zp-Esg"
    wish = {"filter": {"datasets": ["NL-RELEASES"], "lines": [line]}}
    undertaking.client.post("/subscriptions", json=wish).raise_for_status()
    return undertaking, line


@pytest.fixture(scope="session")
def netherlands(register: Register, dutch_releases: list[Path], dutch_subscriber: object) -> Register:
    """The shared register, with the releases as versions 1 to 11 of `NL-RELEASES`. Leave them as they are."""
    for release in dutch_releases:
        publish(register.admin, "NL-RELEASES", release.read_bytes())
    return register


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    """Tests on all the real files are long. Each of their fixtures, and each folder, stays with one worker."""
    items.sort(key=lambda item: item.path.parent.name not in SLOWEST_FOLDERS)
    for item in items:
        costly = [name for name in ("national", "netherlands") if name in getattr(item, "fixturenames", ())]
        if costly:
            item.add_marker(pytest.mark.long)
        item.add_marker(pytest.mark.xdist_group(costly[0] if costly else item.path.parent.name))
