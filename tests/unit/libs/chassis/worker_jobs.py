"""Jobs that kill their own process, each at another stage, and jobs that take memory."""

import os
import resource
import signal
import struct
import subprocess
import sys
import time
from multiprocessing.connection import Connection

MIB = 1024 * 1024
_kept = []
_UNTIL_ORPHANED = "import select; select.select([os.pidfd_open(os.getppid())], [], [])"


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


def crash():
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    os.abort()


def keep_memory(mib):
    _kept.append(b"x" * (mib * MIB))
    return os.getpid()


def hold_memory(mib, folder):
    """Holds the memory until it is released, and notes each start."""
    with (folder / "starts").open("a") as starts:
        starts.write("x")
    _held = b"x" * (mib * MIB)
    return wait_for_release(folder)


def hold_memory_in_a_child(mib):
    subprocess.run([sys.executable, "-c", f"import os; held = b'x' * {mib * MIB}; {_UNTIL_ORPHANED}"])


def be_killed(times, folder):
    with (folder / "starts").open("a") as starts:
        starts.write("x")
    if len((folder / "starts").read_text()) <= times:
        die()
    return "done"
