"""Token buckets for rate limits, in bounded memory.

The `limits` package is not used. It has no token bucket, and its memory storage has no cap on keys and scans them all
up to 100 times a second, so a flood from many addresses would take both memory and processor time.
"""

import ipaddress
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable

from starlette.requests import Request

MAX_CLIENTS = 50_000


class TokenBuckets:
    """A bucket of `limit` tokens for each key, refilled evenly over `seconds`. The least recent key is evicted."""

    def __init__(
        self,
        limit: int,
        seconds: float,
        *,
        keys: int = MAX_CLIENTS,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.limit = limit
        self._rate = limit / seconds
        self._keys = keys
        self._clock = clock
        self._buckets: OrderedDict[Hashable, tuple[float, float]] = OrderedDict()

    def __len__(self) -> int:
        return len(self._buckets)

    def take(self, key: Hashable) -> float:
        """Take a token and return 0, or return the seconds until one is available."""
        tokens = self._pop(key)
        self._store(key, tokens - 1 if tokens >= 1 else tokens)
        return max(0.0, (1 - tokens) / self._rate)

    def lower(self, key: Hashable, tokens: float) -> None:
        """Leave at most `tokens` in the bucket. A negative number is a debt."""
        self._store(key, min(tokens, self._pop(key)))

    def _pop(self, key: Hashable) -> float:
        now = self._clock()
        tokens, updated_at = self._buckets.pop(key, (self.limit, now))
        return min(self.limit, tokens + (now - updated_at) * self._rate)

    def _store(self, key: Hashable, tokens: float) -> None:
        self._buckets[key] = (tokens, self._clock())
        if len(self._buckets) > self._keys:
            self._buckets.popitem(last=False)


def client_address(request: Request) -> str:
    """Return the address to limit by. The server has already applied a trusted proxy's X-Forwarded-For."""
    host = request.client.host if request.client else ""
    if ":" not in host:
        return host
    try:
        address = ipaddress.IPv6Address(host)
    except ValueError:
        return ""
    # One subscriber has a whole /64 to choose from.
    return str(address.ipv4_mapped or ipaddress.IPv6Network((int(address), 64), strict=False))
