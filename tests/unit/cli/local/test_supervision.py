"""Restarting children, and telling them from other processes."""

import subprocess
import sys
from pathlib import Path

import pytest

from rinf_cli.local.errors import LaunchError
from rinf_cli.local.processes.child import ChildProcess, Command
from rinf_cli.local.processes.interruption import Interruption
from rinf_cli.local.processes.ownership import find_marked
from rinf_cli.local.processes.supervisor import Supervisor, restart_delay
from tests.harness.waiting import wait_until

IDLE = "import signal; print('ready', flush=True); signal.pause()"


class Script(ChildProcess):
    def __init__(self, folder: Path, code: str) -> None:
        super().__init__("script", folder=folder)
        self.code = code

    def prepare(self) -> Command:
        return Command(arguments=[sys.executable, "-c", self.code], cwd=self.folder)

    def is_ready(self) -> bool:
        return "ready" in self.output()


def test_the_pause_before_a_restart_grows_up_to_a_limit() -> None:
    assert [restart_delay(deaths) for deaths in (1, 2, 3, 10_000)] == [0.25, 0.5, 1, 15]


def test_a_child_that_cannot_start_is_given_up_with_its_last_words(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setattr("signal.signal", lambda *_: None)  # The test runner keeps its own handlers.
    child = Script(tmp_path, "raise SystemExit('a setting is wrong')")
    child.launch()
    with pytest.raises(LaunchError, match="exited with status 1: a setting is wrong"):
        Supervisor([child], Interruption()).wait_until_ready()


def test_a_worker_that_left_its_parents_session_ends_with_it(tmp_path: Path) -> None:
    child = Script(tmp_path, f"import os\nif os.fork() == 0: os.setsid()\n{IDLE}")
    child.start()
    wait_until(lambda: len(find_marked(child.mark)) == 2)
    child.stop()
    assert find_marked(child.mark) == []


def test_only_processes_started_for_this_very_folder_count_as_orphans(tmp_path: Path) -> None:
    original = Script(tmp_path / "original", IDLE)
    subprocess.run(["cp", "-r", tmp_path / "original", tmp_path / "copy"], check=True)
    original.start()
    try:
        assert not Script(tmp_path / "copy", IDLE).stop_orphans()
        assert original.is_running
        assert Script(tmp_path / "original", IDLE).stop_orphans()
        assert not original.is_running
    finally:
        original.kill()
