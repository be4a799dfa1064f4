"""Operating-system limits for a process that runs queries."""

import ctypes
import errno
import os
import platform
import resource
import signal
import struct
import sys
from contextlib import suppress
from pathlib import Path

_SOCKET_CALLS = {"x86_64": 41, "aarch64": 198}
_SET_NO_NEW_PRIVILEGES, _SET_SECCOMP, _FILTER_MODE = 38, 22, 2
_LOAD, _JUMP_IF_EQUAL, _RETURN = 0x20, 0x15, 0x06
_FAIL_WITH, _ALLOW = 0x0005_0000, 0x7FFF_0000
_THREAD_ALLOWANCE_BYTES = 512 * 1024 * 1024


def confine(*, memory_bytes: int, result_bytes: int) -> None:
    """Limit this process. Call it before any thread starts. The service polls memory use; this catches a spike."""
    os.nice(10)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
    limits = {
        resource.RLIMIT_CORE: 0,
        resource.RLIMIT_FSIZE: result_bytes,
        resource.RLIMIT_DATA: 2 * memory_bytes + _THREAD_ALLOWANCE_BYTES,
    }
    for kind, limit in limits.items():
        with suppress(ValueError):  # A lower limit is already in force.
            resource.setrlimit(kind, (limit, limit))
    if sys.platform == "linux":
        with suppress(OSError):  # When the machine is out of memory, a query is killed first.
            Path("/proc/self/oom_score_adj").write_text("1000")
        _forbid_sockets()


def _forbid_sockets() -> None:
    """Install a seccomp filter that denies sockets, as a second defence behind the rejection of SERVICE."""
    if (call := _SOCKET_CALLS.get(platform.machine())) is None:
        return
    steps = [
        (_LOAD, 0, 0, 0),
        (_JUMP_IF_EQUAL, 0, 1, call),
        (_RETURN, 0, 0, _FAIL_WITH | errno.EACCES),
        (_RETURN, 0, 0, _ALLOW),
    ]
    code = ctypes.create_string_buffer(b"".join(struct.pack("HBBI", *step) for step in steps))
    program = struct.pack("HP", len(steps), ctypes.addressof(code))
    prctl, word = ctypes.CDLL(None).prctl, ctypes.c_ulong
    prctl(_SET_NO_NEW_PRIVILEGES, word(1), word(0), word(0), word(0))
    prctl(_SET_SECCOMP, word(_FILTER_MODE), program, word(0), word(0))
