"""`rinf up` with servers of its own. The tests share one data folder, since a first start is slow."""

import contextlib
import shutil
import signal
import subprocess
from collections.abc import Iterator
from pathlib import Path

import psutil
import pytest

from tests.harness.paths import awkward_folder
from tests.harness.processes import living
from tests.harness.register import Register
from tests.harness.servers import Servers, remove_data
from tests.harness.waiting import wait_until


@pytest.fixture(scope="module")
def installed(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Register]:
    with Register(None, awkward_folder(tmp_path_factory.mktemp("private")), arguments=["--demo"]) as register:
        yield register
    remove_data(register.data_dir)


@pytest.fixture
def local(installed: Register) -> Register:
    return installed if installed.process.poll() is None else installed.start()


def datasets(register: Register) -> dict[str, int]:
    items = register.anonymous.get("/datasets").raise_for_status().json()["items"]
    assert items
    return {item["name"]: item["version"] for item in items}


@pytest.mark.long
def test_the_commands_that_the_demo_suggests_work_as_pasted(local: Register, tmp_path: Path) -> None:
    suggestions = local.output().partition("is ready at")[2]
    commands = [line for line in suggestions.splitlines() if line.startswith("  ")]
    if not shutil.which("curl"):
        pytest.skip("Needs curl")
    script = "\n".join(['curl() { command curl --fail --silent --noproxy "*" "$@"; }', *commands])
    pasted = subprocess.run(["sh", "-ec", script], cwd=tmp_path, capture_output=True, text=True)
    assert pasted.returncode == 0, pasted.stdout[-2000:] + pasted.stderr
    assert "published" in pasted.stdout[-2000:].lower()


@pytest.mark.long
def test_two_registers_run_side_by_side(local: Register, register: Register) -> None:
    assert local.is_ready()
    assert register.is_ready()


@pytest.mark.long
def test_children_that_die_are_restarted_servers_included(local: Register) -> None:
    before = datasets(local)
    victims = {name: psutil.Process(local.pid_of(name)) for name in ("kafka", "postgres", "validation")}
    workers = [worker for victim in victims.values() for worker in victim.children(recursive=True)]
    for victim in victims.values():
        victim.kill()

    wait_until(lambda: all(local.pid_of(name) != victim.pid for name, victim in victims.items()))
    wait_until(local.is_ready, 120)
    assert datasets(local) == before
    assert living(workers) == []


@pytest.mark.long
@pytest.mark.parametrize("victims", ["everything", "the launcher"])
def test_the_register_recovers_with_its_data_after_sigkill_of(victims: str, local: Register) -> None:
    before, children = datasets(local), local.descendants()
    local.stop(signal.SIGKILL)
    for child in children if victims == "everything" else ():
        with contextlib.suppress(psutil.NoSuchProcess):
            child.kill()

    local.start()

    assert datasets(local) == before
    assert living(children) == []
    assert "Loading" not in local.output()


@pytest.mark.long
def test_ctrl_c_leaves_no_process(local: Register) -> None:
    children = local.descendants()
    assert local.stop(signal.SIGINT) == 0
    assert living(children) == []


@pytest.mark.parametrize("started", [pytest.param(1, marks=pytest.mark.long), 3])
def test_sigterm_during_the_first_start_leaves_no_process(started: int, tmp_path: Path) -> None:
    register = Register(None, tmp_path)
    register.launch()
    try:
        children = wait_until(lambda: found if len(found := register.descendants()) >= started else None)
    finally:
        status = register.stop()
    assert status == 0
    assert living(children) == []
    assert "Traceback" not in register.output()


@pytest.mark.long
def test_an_existing_kafka_can_be_paired_with_a_local_database(servers: Servers, tmp_path: Path) -> None:
    with Register(servers, tmp_path, env={"RINF_DATABASE_URL": ""}) as register:
        assert register.is_ready()
        assert (register.data_dir / "postgres").exists()
        assert not (register.data_dir / "kafka").exists()
