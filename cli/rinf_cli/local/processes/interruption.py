"""Ctrl-C, SIGTERM and a closed terminal, all taken as the request to stop."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager


class Interruption:
    """Records a request to stop. It raises only inside `allowed()`, so it never interrupts the clean-up."""

    def __init__(self) -> None:
        self.requested = False
        self._may_raise = False
        signal.signal(signal.SIGINT, self._on_signal)
        signal.signal(signal.SIGTERM, self._on_signal)
        if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # Ignored under nohup.
            signal.signal(signal.SIGHUP, self._on_signal)

    @contextmanager
    def allowed(self) -> Iterator[None]:
        """Raise KeyboardInterrupt in the block, for work that blocks and can be redone."""
        self._may_raise = True
        try:
            if self.requested:
                raise KeyboardInterrupt
            yield
        finally:
            self._may_raise = False

    def _on_signal(self, *_: object) -> None:
        self.requested = True
        if self._may_raise:
            self._may_raise = False
            raise KeyboardInterrupt
