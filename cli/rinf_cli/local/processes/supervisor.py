"""Restarts children that exit, with exponential backoff."""

import time
from collections.abc import Iterable
from dataclasses import dataclass, field

from rinf_cli.local.console import echo
from rinf_cli.local.errors import LaunchError
from rinf_cli.local.processes.child import ChildProcess
from rinf_cli.local.processes.interruption import Interruption

_INITIAL_BACKOFF = 0.25
_MAX_BACKOFF = 15.0
_STABLE_SECONDS = 30.0
_MAX_STARTUP_EXITS = 3
_REPORT_WAITING_EVERY = 45.0


def restart_delay(exits: int) -> float:
    return min(_INITIAL_BACKOFF * 2.0 ** min(exits - 1, 16), _MAX_BACKOFF)


@dataclass
class _ChildState:
    child: ChildProcess
    launched_at: float = field(default_factory=time.monotonic)
    exits: int = 0
    restart_at: float | None = None


class Supervisor:
    """Watches children that have been launched."""

    def __init__(self, children: Iterable[ChildProcess], interruption: Interruption) -> None:
        self._states = [_ChildState(child) for child in children]
        self._interruption = interruption

    def wait_until_ready(self) -> None:
        """Wait for every child, and give up on one that keeps exiting. No deadline: a replay may take long."""
        waiting = [state.child for state in self._states]
        report_at = time.monotonic() + _REPORT_WAITING_EVERY
        while waiting:
            # Polling one at a time leaves the processor to those that are starting.
            if waiting[0].is_ready():
                waiting.pop(0)
                continue
            self._poll(max_exits=_MAX_STARTUP_EXITS)
            if time.monotonic() > report_at:
                echo(
                    f"Still waiting for {waiting[0].name}: {waiting[0].last_log_line()}\nSee {waiting[0].log}"
                )
                report_at = time.monotonic() + _REPORT_WAITING_EVERY

    def keep_running(self) -> None:
        """Restart children that exit, until interrupted."""
        while True:
            self._poll(max_exits=None)

    def _poll(self, *, max_exits: int | None) -> None:
        time.sleep(0.2)
        if self._interruption.requested:
            raise KeyboardInterrupt
        for state in self._states:
            if state.child.is_running:
                state.child.rotate_log()
            elif state.restart_at is None:
                self._schedule_restart(state, max_exits)
            elif time.monotonic() >= state.restart_at:
                self._restart(state)

    def _schedule_restart(self, state: _ChildState, max_exits: int | None) -> None:
        child, now = state.child, time.monotonic()
        ran_steadily = max_exits is None and now - state.launched_at > _STABLE_SECONDS
        state.exits = 1 if ran_steadily else state.exits + 1
        if max_exits is not None and state.exits >= max_exits:
            raise child.failure(f"could not start, and {child.ending()}")
        pause = restart_delay(state.exits)
        state.restart_at = now + pause
        echo(f"{child.name} {child.ending()}; restarting it in {pause:g} s. See {child.log}")

    def _restart(self, state: _ChildState) -> None:
        state.launched_at, state.restart_at = time.monotonic(), None
        try:
            state.child.launch()
        except (LaunchError, OSError) as error:
            echo(f"Could not restart {state.child.name}: {error}")
