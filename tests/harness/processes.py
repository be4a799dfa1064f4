"""Freezes processes, as a machine that hangs would, and tells which are alive."""

import contextlib
import signal
from collections.abc import Callable, Iterator

import psutil

from rinf_cli.local.processes.child import ChildProcess
from rinf_cli.local.processes.ownership import find_marked
from tests.harness.waiting import wait_until

_MOTIONLESS = {psutil.STATUS_STOPPED, psutil.STATUS_ZOMBIE}


def frozen(server: ChildProcess) -> contextlib.AbstractContextManager[None]:
    """Holds a server still, with everything that it forked."""
    return _frozen(lambda: find_marked(server.mark))


def frozen_process(pid: int) -> contextlib.AbstractContextManager[None]:
    return _frozen(lambda: [psutil.Process(pid)])


@contextlib.contextmanager
def _frozen(processes: Callable[[], list[psutil.Process]]) -> Iterator[None]:
    """SIGSTOP only asks: on a busy machine, threads go on answering until the one that got it is scheduled."""
    signalled: set[psutil.Process] = set()

    def all_stand_still() -> bool:
        moving = [process for process in processes() if _moves(process)]
        signalled.update(moving)
        _send(moving, signal.SIGSTOP)
        return not moving

    try:
        wait_until(all_stand_still, what="every thread to stop")
        yield
    finally:
        _send(list(signalled), signal.SIGCONT)


def _moves(process: psutil.Process) -> bool:
    try:
        return any(psutil.Process(thread.id).status() not in _MOTIONLESS for thread in process.threads())
    except psutil.NoSuchProcess:
        return process.is_running()


def _send(processes: list[psutil.Process], how: signal.Signals) -> None:
    for process in processes:
        with contextlib.suppress(psutil.NoSuchProcess):
            process.send_signal(how)


def living(processes: list[psutil.Process]) -> list[psutil.Process]:
    """Those that have not ended."""
    alive = []
    for process in processes:
        with contextlib.suppress(psutil.NoSuchProcess):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                alive.append(process)
    return alive
