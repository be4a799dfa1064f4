"""Readers that each fail in their own way on any byte beyond ASCII."""

import signal
import time
from itertools import count

from tests.fuzz.readers import Reader


def _failing(fail):
    return Reader(lambda content: content.isascii() or fail(content), lambda: [b"a,b\n1,2"])


def raising():
    return _failing(lambda content: content.decode("ascii"))


def stalling():
    return _failing(lambda _: [None for number in count() if number < 0])


def dying():
    return _failing(lambda _: signal.raise_signal(signal.SIGKILL))


def greedy():
    return _failing(lambda _: (b"x" * 290 * 1024 * 1024, time.sleep(60)))
