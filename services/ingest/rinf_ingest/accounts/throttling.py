"""Counts attempts in PostgreSQL, so that a limit holds across instances and restarts."""

from datetime import timedelta
from ipaddress import IPv6Address, ip_address, ip_network

from fastapi import Request

from rinf_chassis.auth import hash_token
from rinf_chassis.db.database import Connection, Database
from rinf_chassis.http.problems import Problem

_WINDOW_MINUTES = 15
_COUNT = """
    INSERT INTO attempts VALUES ($1, 1, now() + $2)
    ON CONFLICT (key_hash) DO UPDATE SET count = attempts.count + 1
    RETURNING count, ceil(extract(epoch FROM expires_at - now()))::int
"""


async def count_attempt(database: Database, key: str, limit: int) -> None:
    """Count an attempt, and raise 429 past the limit. Counting comes first, so parallel attempts cannot slip by."""
    await database.pool.execute(
        "DELETE FROM attempts WHERE key_hash IN "
        "(SELECT key_hash FROM attempts WHERE expires_at <= now() FOR UPDATE SKIP LOCKED)"
    )
    [(count, seconds)] = await database.pool.fetch(
        _COUNT, hash_token(key), timedelta(minutes=_WINDOW_MINUTES)
    )
    if count > limit:
        seconds = max(seconds, 1)
        detail = (
            f"The limit is {limit} attempts in {_WINDOW_MINUTES} minutes. Try again in {seconds} seconds."
        )
        raise Problem(429, "too-many-attempts", detail, headers={"Retry-After": str(seconds)}, limit=limit)


async def refund(connection: Connection, key: str) -> None:
    await connection.execute("UPDATE attempts SET count = count - 1 WHERE key_hash = $1", hash_token(key))


async def reset(connection: Connection, key: str) -> None:
    await connection.execute("DELETE FROM attempts WHERE key_hash = $1", hash_token(key))


def account_key(account: object) -> str:
    return f"account {account}"


def address_key(purpose: str, request: Request) -> str:
    host = request.client.host if request.client else ""
    try:
        address = ip_address(host)
    except ValueError:
        return f"{purpose} {host}"
    if isinstance(address, IPv6Address):
        # One subscriber holds a whole /64.
        return f"{purpose} {address.ipv4_mapped or ip_network((int(address), 64), strict=False)}"
    return f"{purpose} {address}"
