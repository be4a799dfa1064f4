"""Checks on servers that the user named, since the services would wait for them silently."""

import asyncio
import socket
from urllib.parse import urlsplit

import asyncpg

from rinf_cli.launcher.errors import LaunchError

_TIMEOUT = 5


def require_kafka(bootstrap: str) -> None:
    problems = []
    for broker in bootstrap.split(","):
        try:
            address = urlsplit(f"//{broker.strip()}")
            if not address.hostname or address.path:
                raise ValueError("expected HOST:PORT")
            socket.create_connection((address.hostname, address.port or 9092), _TIMEOUT).close()
        except (OSError, ValueError) as error:
            problems.append(f"{broker.strip()} ({_cause(error)})")
        else:
            return
    raise LaunchError(
        f"Cannot reach Kafka at {', '.join(problems)}. "
        "Correct RINF_KAFKA_BOOTSTRAP, or unset it for a local Kafka."
    )


def require_database(url: str) -> None:
    try:
        asyncio.run(_connect(url))
    except (OSError, ValueError, asyncpg.PostgresError, asyncpg.InterfaceError) as error:
        # The URL is left out, for it may hold a password.
        cause = "it is not a valid postgresql:// URL" if isinstance(error, ValueError) else _cause(error)
        raise LaunchError(
            f"Cannot use the database at RINF_DATABASE_URL: {cause}. "
            "Correct it, or unset it for a local PostgreSQL."
        ) from error


async def _connect(url: str) -> None:
    connection = await asyncpg.connect(url, timeout=_TIMEOUT)
    await connection.close()


def _cause(error: Exception) -> str:
    if isinstance(error, TimeoutError):
        return f"no answer within {_TIMEOUT} s"
    return getattr(error, "strerror", None) or str(error)
