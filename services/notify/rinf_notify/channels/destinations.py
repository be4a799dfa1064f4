"""Keeps webhooks away from the networks that only the register can reach."""

import asyncio
import re
import socket
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from ipaddress import IPv4Address, IPv4Network, IPv6Address, IPv6Network, ip_address, ip_network

from yarl import URL

Networks = Sequence[IPv4Network | IPv6Network]

NOT_PUBLIC = (
    "The destination is not a public address. Use one that is, "
    "or ask the operator to add its network to RINF_WEBHOOK_ALLOWED_NETWORKS."
)

_NAT64 = IPv6Network("64:ff9b::/96")
_GLOBAL_UNICAST = IPv6Network("2000::/3")
# Tunnels and special ranges, which some releases of Python take for global.
_SPECIAL = [
    ip_network(each) for each in ("192.0.0.0/24", "192.88.99.0/24", "2001::/23", "2002::/16", "3fff::/20")
]
_ENDS_IN_NUMBER = re.compile(r"(^|\.)(\d+|0x[0-9a-f]*)$")
_DNS_TIMEOUT_SECONDS = 2.0

# A DNS lookup cannot be cancelled, so a few dead name servers would fill the event loop's own threads.
_dns_threads = ThreadPoolExecutor(256, "look-up")


class RefusedDestinationError(ValueError):
    """A webhook may not use this URL. Safe to show and to log: it never repeats the URL."""


def is_permitted(address: str, allowed: Networks) -> bool:
    """Return whether a webhook may connect there. What is not an address in its usual spelling is refused."""
    try:
        parsed = ip_address(address)
    except ValueError:
        return False
    if isinstance(parsed, IPv6Address) and parsed.ipv4_mapped:
        parsed = parsed.ipv4_mapped
    return any(parsed in network for network in allowed) or _is_public(parsed)


def _is_public(address: IPv4Address | IPv6Address) -> bool:
    if address in _NAT64:
        return _is_public(IPv4Address(address.packed[-4:]))
    if address.version == 6 and address not in _GLOBAL_UNICAST:
        return False
    return address.is_global and not address.is_multicast and not any(address in each for each in _SPECIAL)


def check_url(url: str, allowed: Networks) -> str | None:
    """Refuse a URL that is plainly not permitted. Return its host if that needs a DNS lookup to tell."""
    host = _host(url)
    if host == "localhost" or host.endswith(".localhost"):
        addresses = ["127.0.0.1", "::1"]
    elif ":" in host or _ENDS_IN_NUMBER.search(host):
        addresses = [host]
    else:
        return host
    _require_one_permitted(addresses, allowed)
    return None


async def check_destination(url: str, allowed: Networks) -> None:
    """Refuse a bad URL early, for the user. A name can change its address, so each connection is checked again."""
    if name := check_url(url, allowed):
        try:
            found = await asyncio.wait_for(resolve_host(name), _DNS_TIMEOUT_SECONDS)
        except OSError:
            return  # The receiver may not be set up yet.
        _require_one_permitted([address for _, address in found], allowed)


async def resolve_host(name: str) -> list[tuple[socket.AddressFamily, str]]:
    found = await asyncio.get_running_loop().run_in_executor(
        _dns_threads, socket.getaddrinfo, name, None, socket.AF_UNSPEC, socket.SOCK_STREAM
    )
    return [(family, str(address[0])) for family, _, _, _, address in found]


def _require_one_permitted(addresses: Sequence[str], allowed: Networks) -> None:
    if not any(is_permitted(address, allowed) for address in addresses):
        raise RefusedDestinationError(NOT_PUBLIC)


def _host(url: str) -> str:
    try:
        parsed = URL(url)
        host = (parsed.raw_host or "").encode("idna").decode().lower().removesuffix(".")
    except (ValueError, IndexError):
        raise RefusedDestinationError("The URL cannot be read. Check its host and port.") from None
    if parsed.scheme not in ("http", "https") or not host:
        raise RefusedDestinationError("The URL must begin with https:// or http://, and a host.")
    if parsed.raw_user or parsed.raw_password:
        raise RefusedDestinationError(
            "The URL holds a user or password. Remove it, and give an auth_header or verify the signature instead."
        )
    return host
