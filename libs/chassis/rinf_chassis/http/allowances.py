"""Token buckets for rate limits, in bounded memory.

The `limits` package is not used. It has no token bucket, and its memory storage has no cap on keys and scans them all
up to 100 times a second, so a flood from many addresses would take both memory and processor time.
"""

import ipaddress
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable

from starlette.requests import Request

REMEMBERED_CLIENTS = 50_000


class Allowances:
    """Each key may use `limit` at once, and regains as much in each period, evenly."""

    def __init__(
        self,
        limit: int,
        seconds: float,
        *,
        keys: int = REMEMBERED_CLIENTS,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.limit = limit
        self._rate = limit / seconds
        self._keys = keys
        self._clock = clock
        self._left: OrderedDict[Hashable, tuple[float, float]] = OrderedDict()

    def __len__(self) -> int:
        return len(self._left)

    def take(self, key: Hashable) -> float:
        """Use one and return 0, or return the seconds until there is one to use."""
        now = self._clock()
        left, then = self._left.pop(key, (self.limit, now))
        left = min(self.limit, left + (now - then) * self._rate)
        self._left[key] = (left - 1 if left >= 1 else left, now)
        if len(self._left) > self._keys:
            self._left.popitem(last=False)
        return max(0.0, (1 - left) / self._rate)


def client_address(request: Request) -> str:
    """The server has already applied X-Forwarded-For, if it came from a trusted proxy."""
    host = request.client.host if request.client else ""
    if ":" not in host:
        return host
    try:
        address = ipaddress.IPv6Address(host)
    except ValueError:
        return ""
    # One subscriber has a whole /64 to choose from.
    return str(address.ipv4_mapped or ipaddress.IPv6Network((int(address), 64), strict=False))
