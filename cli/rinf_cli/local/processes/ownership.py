"""Proof that a process was started for a given folder.

A pid file proves nothing, since pids are reused and workers are not in it. So each child carries a mark,
which its own children inherit and which outlives the launcher.
"""

import contextlib
import hashlib
import signal
import time
from pathlib import Path

import psutil

from rinf_cli.local.atomic_files import persistent_token
from rinf_cli.local.errors import LaunchError

MARK_VARIABLE = "RINF_LAUNCH_MARK"
_KILL_TIMEOUT = 30.0


def mark_of(folder: Path, name: str) -> str:
    """Return a child's mark. It stays the same when the folder is moved, and differs for a copy."""
    status = folder.stat()
    identity = f"{persistent_token(folder / 'identity')} {status.st_dev} {status.st_ino} {name}"
    return "rinf-" + hashlib.sha256(identity.encode()).hexdigest()[:20]


def find_marked(mark: str) -> list[psutil.Process]:
    """Return the running processes that carry the mark."""
    return [process for process in map(_if_alive, psutil.pids()) if process and _has_mark(process, mark)]


def signal_marked(mark: str, how: signal.Signals) -> list[psutil.Process]:
    processes = find_marked(mark)
    for process in processes:
        with contextlib.suppress(psutil.NoSuchProcess):
            process.send_signal(how)
    return processes


def kill_marked(mark: str) -> None:
    """Kill every process with the mark, including any forked meanwhile, and wait until all are gone."""
    deadline = time.monotonic() + _KILL_TIMEOUT
    while processes := signal_marked(mark, signal.SIGKILL):
        while survivors := [process.pid for process in processes if _holds_resources(process)]:
            if time.monotonic() > deadline:
                raise LaunchError(f"Processes {survivors} do not end on SIGKILL. Check the disk they use.")
            time.sleep(0.02)


def _if_alive(pid: int) -> psutil.Process | None:
    try:
        return psutil.Process(pid)
    except psutil.Error:
        return None


def _holds_resources(process: psutil.Process) -> bool:
    # A process shows as a zombie once its first thread ends, while the others still hold its ports.
    try:
        return process.is_running() and (
            process.status() != psutil.STATUS_ZOMBIE or process.num_threads() > 1
        )
    except psutil.Error:
        return False


def _has_mark(process: psutil.Process, mark: str) -> bool:
    try:
        # PostgreSQL writes its titles over its environment, but puts `cluster_name` in each of them.
        if process.name() == "postgres" and mark in " ".join(process.cmdline()):
            return True
        return process.environ().get(MARK_VARIABLE) == mark
    except (psutil.Error, OSError):
        return False
