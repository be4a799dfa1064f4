"""Jobs that kill their own process, each at another stage."""

import os
import signal
import struct
import time
from multiprocessing.connection import Connection


def die():
    os.kill(os.getpid(), signal.SIGKILL)


class DiesWhenUnpickled:
    def __reduce__(self):
        return die, ()


class DiesWhenPickled:
    def __reduce__(self):
        die()


def die_halfway_through_the_result():
    def send_half(connection, payload):
        os.write(connection.fileno(), struct.pack("!i", len(payload)) + payload[: len(payload) // 2])
        die()

    Connection._send_bytes = send_half


def wait_for_release(folder):
    (folder / "starting").write_text(str(os.getpid()))
    (folder / "starting").rename(folder / "pid")
    while not (folder / "released").exists():
        time.sleep(0.01)
    return "done"
