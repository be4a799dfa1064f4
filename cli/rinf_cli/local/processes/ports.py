"""TCP ports on the loopback address."""

import errno
import random
import socket
from contextlib import suppress

from rinf_cli.local.errors import LaunchError

LOOPBACK = "127.0.0.1"

# Below the range that systems use for outgoing connections, one of which could otherwise take the
# port of a child while it restarts.
_CANDIDATES = range(15000, 32000)
_claims: list[socket.socket] = []


def free_port() -> int:
    """Return a port that nothing listens on, and that no running `rinf` process has been given."""
    for port in random.SystemRandom().sample(_CANDIDATES, 500):
        try:
            _bind(port)
            _claim(port)
        except OSError:
            continue
        return port
    raise LaunchError(f"No port is free on {LOOPBACK} from {_CANDIDATES.start} to {_CANDIDATES.stop}.")


def reserve(port: int) -> None:
    """Keep `free_port` from choosing this one, in any `rinf` process."""
    with suppress(OSError):  # Whatever stops this claim stops that of `free_port` too.
        _claim(port)


def require_free(port: int) -> None:
    """Refuse a port that the user chose and that cannot be listened on."""
    try:
        _bind(port)
    except OSError as error:
        cause = "is already in use" if error.errno == errno.EADDRINUSE else f"is refused ({error.strerror})"
        raise LaunchError(f"Port {port} {cause}. Choose another with --port.") from error


def _bind(port: int) -> None:
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        probe.bind((LOOPBACK, port))


def _claim(port: int) -> None:
    """Hold the UDP port of this number, so that every launcher skips it while the child does not yet listen."""
    claim = socket.socket(type=socket.SOCK_DGRAM)
    try:
        claim.bind((LOOPBACK, port))
    except OSError:
        claim.close()
        raise
    _claims.append(claim)
