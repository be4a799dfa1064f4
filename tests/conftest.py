"""Fixtures that every test can use. Each is started on first use and shared by the whole run."""

import gc
import json
from collections.abc import Iterator
from pathlib import Path

import pytest

from tests.harness.accounts import Account, account
from tests.harness.receivers import ALLOW_LOOPBACK
from tests.harness.register import LIGHT, Register
from tests.harness.servers import Servers, running_servers
from tests.harness.submitting import publish

GROUPS = ("wheel", "register", "recovery", "faults", "servers", "secured")
"""The slow groups of tests. They start first, so that no worker is left alone with one at the end."""


@pytest.fixture(scope="session")
def servers(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Servers]:
    with running_servers(tmp_path_factory.mktemp("servers")) as running:
        yield running


@pytest.fixture(scope="session")
def register(servers: Servers, tmp_path_factory: pytest.TempPathFactory) -> Iterator[Register]:
    with Register(servers, tmp_path_factory.mktemp("register"), env=ALLOW_LOOPBACK | LIGHT) as running:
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


def group_of(item: pytest.Item) -> str:
    """A folder with servers of its own, or else the costliest fixture that the test uses, or else its file.

    One worker runs a group, since each worker has fixtures of its own and a register is slow to start.
    """
    if item.path.parent.name in ("recovery", "faults"):
        return item.path.parent.name
    used = getattr(item, "fixturenames", ())
    costly = (name for name in ("wheel", "national", "register", "servers", "secured") if name in used)
    return next(costly, item.nodeid.partition("::")[0])


def pytest_sessionstart() -> None:
    gc.disable()  # Collecting the tests makes millions of objects, all of which stay.


def pytest_collection_finish() -> None:
    gc.freeze()
    gc.set_threshold(20_000)
    gc.enable()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    """Mark the tests on all the real files as long, and keep tests that share a register with one worker."""
    groups = {item: group_of(item) for item in items}
    for item, group in groups.items():
        if {"national", "netherlands"} & set(getattr(item, "fixturenames", ())):
            item.add_marker(pytest.mark.long)
        item.add_marker(pytest.mark.xdist_group(group))
    items.sort(key=lambda item: GROUPS.index(groups[item]) if groups[item] in GROUPS else len(GROUPS))
