"""One long-running process, with its log and whatever it forks."""

import contextlib
import os
import shutil
import signal
import subprocess
import time
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from rinf_cli.local.errors import LaunchError
from rinf_cli.local.processes.ownership import MARK_VARIABLE, find_marked, kill_marked, mark_of, signal_marked

MINIMAL_ENVIRONMENT = {"PATH": os.defpath, "LC_ALL": "C"}
_LOG_ROTATION_BYTES = 20 * 2**20


@dataclass(frozen=True, kw_only=True)
class Account:
    uid: int
    gid: int


@dataclass(frozen=True, kw_only=True)
class Command:
    arguments: Sequence[str | Path]
    cwd: Path
    environment: Mapping[str, str] = field(default_factory=dict)
    account: Account | None = None
    descriptors: Sequence[int] = ()
    """Open files that the process takes over, under the same numbers."""


def capture_output(arguments: Sequence[str | Path], account: Account | None) -> str:
    """Run a short command and return its output, or an empty string if the account cannot run it."""
    try:
        done = subprocess.run(
            arguments,
            env=MINIMAL_ENVIRONMENT,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            user=account.uid if account else None,
            group=account.gid if account else None,
            extra_groups=[] if account else None,
            check=True,
        )
    except (OSError, subprocess.CalledProcessError):
        return ""
    return os.fsdecode(done.stdout).strip()


class ChildProcess(ABC):
    """A child process that can be started, stopped and killed repeatedly. One object at a time may use a folder."""

    stop_signal = signal.SIGTERM
    stop_timeout = 20.0

    def __init__(self, name: str, *, folder: Path, log: Path | None = None) -> None:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        self.name = name
        self.folder = folder.resolve()
        self.log = log or self.folder / f"{name}.log"
        self.mark = mark_of(self.folder, name)
        self._process: subprocess.Popen[bytes] | None = None
        self._log_start = 0

    @abstractmethod
    def prepare(self) -> Command:
        """Put on disk what the process needs, and return the command that runs it."""

    @abstractmethod
    def is_ready(self) -> bool:
        """Whether the process launched last has finished starting."""

    @property
    def pid(self) -> int:
        if self._process is None:
            raise LookupError(f"{self.name} has not been started")
        return self._process.pid

    @property
    def is_running(self) -> bool:
        return self._process is not None and self._process.poll() is None

    def launch(self) -> None:
        """Start the process without waiting for it to be ready."""
        self.kill()
        self._spawn(self.prepare())

    def start(self, *, timeout: float = 180) -> None:
        """Start the process unless it runs, and wait until it is ready."""
        if not self.is_running:
            self.launch()
        deadline = time.monotonic() + timeout
        while not self.is_ready():
            if not self.is_running:
                raise self.failure(f"{self.ending()} while starting")
            if time.monotonic() > deadline:
                self.kill()
                raise self.failure(f"was not ready after {timeout:.0f} s")
            time.sleep(0.05)

    def stop(self) -> None:
        """Ask the process to end, and kill it if it takes too long."""
        if self._process is not None:
            self._process.send_signal(self.stop_signal)
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(self.stop_timeout)
        self.kill()

    def kill(self) -> None:
        """End the process and all it forked at once, as a crash would."""
        if self._process is not None and self.is_running:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(self._process.pid, signal.SIGKILL)
            self._process.wait()
        kill_marked(self.mark)

    def stop_orphans(self) -> bool:
        """Stop what a killed launcher left running, and return whether there was any."""
        if not signal_marked(self.mark, self.stop_signal):
            return False
        deadline = time.monotonic() + self.stop_timeout
        while find_marked(self.mark) and time.monotonic() < deadline:
            time.sleep(0.1)
        kill_marked(self.mark)
        return True

    def rotate_log(self) -> None:
        """Copy and truncate a large log, since the process keeps it open."""
        with contextlib.suppress(OSError):
            if self.log.stat().st_size > _LOG_ROTATION_BYTES:
                shutil.copyfile(self.log, self.log.with_name(f"{self.log.name}.1"))
                os.truncate(self.log, 0)
                self._log_start = 0

    def ending(self) -> str:
        code = (self._process and self._process.returncode) or 0
        return f"was ended by signal {-code}" if code < 0 else f"exited with status {code}"

    def output(self) -> str:
        """Return what the process has logged since it was last launched."""
        try:
            with self.log.open("rb") as log:
                log.seek(self._log_start)
                return log.read().decode(errors="replace")
        except FileNotFoundError:
            return ""

    def last_log_line(self) -> str:
        """Return the last line logged that is not part of a stack trace."""
        lines = [line for line in self.output().splitlines() if line and not line[0].isspace()]
        return lines[-1][:400] if lines else "(nothing logged)"

    def failure(self, what: str) -> LaunchError:
        return LaunchError(f"{self.name} {what}: {self.last_log_line()}\nSee {self.log}")

    def _run_setup(self, command: Command) -> None:
        if self._spawn(command).wait() != 0:
            raise self.failure("could not set up its storage")

    def _spawn(self, command: Command) -> subprocess.Popen[bytes]:
        account = command.account
        self.log.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with contextlib.ExitStack() as ours:
            for descriptor in command.descriptors:
                ours.callback(os.close, descriptor)
            log = ours.enter_context(self.log.open("ab"))
            self._log_start = log.tell()
            self._process = subprocess.Popen(
                command.arguments,
                cwd=command.cwd,
                env={**command.environment, MARK_VARIABLE: self.mark},
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                pass_fds=command.descriptors,
                user=account.uid if account else None,
                group=account.gid if account else None,
                extra_groups=[] if account else None,
                # Ctrl-C must reach only the launcher, which stops its children in order.
                start_new_session=True,
            )
        return self._process
