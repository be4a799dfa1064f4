"""Keeps children running, with growing pauses for one that keeps dying."""

import time
from collections.abc import Iterable
from dataclasses import dataclass, field

from rinf_cli.local.announcements import say
from rinf_cli.local.errors import LaunchError
from rinf_cli.local.processes.child import Child
from rinf_cli.local.processes.interruption import Interruption

_FIRST_PAUSE = 0.25
_LONGEST_PAUSE = 15.0
_STEADY_AFTER = 30.0
_DEATHS_WHILE_STARTING = 3
_REPORT_WAITING_EVERY = 45.0


def pause_after(deaths: int) -> float:
    return min(_FIRST_PAUSE * 2.0 ** min(deaths - 1, 16), _LONGEST_PAUSE)


@dataclass
class _Watch:
    child: Child
    launched_at: float = field(default_factory=time.monotonic)
    deaths: int = 0
    restart_at: float | None = None


class Supervisor:
    """Watches children that have been launched."""

    def __init__(self, children: Iterable[Child], interruption: Interruption) -> None:
        self._watches = [_Watch(child) for child in children]
        self._interruption = interruption

    def wait_until_ready(self) -> None:
        """Has no deadline, since a long replay is no fault, but gives up on a child that cannot start."""
        waiting = [watch.child for watch in self._watches]
        report_at = time.monotonic() + _REPORT_WAITING_EVERY
        while waiting:
            # Asking one at a time leaves the processor to those that are starting.
            if waiting[0].is_ready():
                waiting.pop(0)
                continue
            self._tend(patience=_DEATHS_WHILE_STARTING)
            if time.monotonic() > report_at:
                say(f"Still waiting for {waiting[0].name}: {waiting[0].last_words()}\nSee {waiting[0].log}")
                report_at = time.monotonic() + _REPORT_WAITING_EVERY

    def keep_running(self) -> None:
        """Ends only by interruption."""
        while True:
            self._tend(patience=None)

    def _tend(self, *, patience: int | None) -> None:
        time.sleep(0.2)
        if self._interruption.requested:
            raise KeyboardInterrupt
        for watch in self._watches:
            if watch.child.is_running:
                watch.child.rotate_log()
            elif watch.restart_at is None:
                self._note_death(watch, patience)
            elif time.monotonic() >= watch.restart_at:
                self._restart(watch)

    def _note_death(self, watch: _Watch, patience: int | None) -> None:
        child, now = watch.child, time.monotonic()
        ran_steadily = patience is None and now - watch.launched_at > _STEADY_AFTER
        watch.deaths = 1 if ran_steadily else watch.deaths + 1
        if patience is not None and watch.deaths >= patience:
            raise child.failure(f"could not start, and {child.ending()}")
        pause = pause_after(watch.deaths)
        watch.restart_at = now + pause
        say(f"{child.name} {child.ending()}; restarting it in {pause:g} s. See {child.log}")

    def _restart(self, watch: _Watch) -> None:
        watch.launched_at, watch.restart_at = time.monotonic(), None
        try:
            watch.child.launch()
        except (LaunchError, OSError) as error:
            say(f"Could not restart {watch.child.name}: {error}")
