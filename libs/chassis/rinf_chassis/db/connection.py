"""Opens connections to PostgreSQL. Every part of the register connects through here."""

import asyncio
import logging
import secrets
import ssl
from collections.abc import Mapping
from typing import Any

import asyncpg

from rinf_chassis.db.url import ConnectionOptions, DatabaseSettingError, read_url

logger = logging.getLogger(__name__)

_TIMEOUT_SECONDS = 10.0
_NOTIFICATION_SECONDS = 3.0
_APPLY_SETTINGS = (
    "SELECT set_config(name, value, false) FROM unnest($1::text[], $2::text[]) AS _(name, value)"
)
_BROKEN_HANDSHAKE = (ssl.SSLEOFError, ssl.SSLZeroReturnError, ssl.SSLSyscallError)

_checked: set[str] = set()
"""The URLs that this process has found to give each connection a session of its own."""


async def connect(
    url: str, *, settings: Mapping[str, str] | None = None, **arguments: Any
) -> "asyncpg.Connection[asyncpg.Record]":
    """Connect and apply the session's `settings`. `arguments` go to asyncpg.

    Raises `DatabaseSettingError` where another attempt would fail in the same way.
    """
    options, settings = read_url(url), dict(settings or {})
    # PgBouncer refuses or drops most settings of the start-up message, so the others are set afterwards.
    at_start = {name: settings.pop(name) for name in settings.keys() & {"application_name"}}
    seconds = options.timeout or _TIMEOUT_SECONDS
    connection = await _open(options, seconds, server_settings=at_start, **arguments)
    try:
        if url not in _checked:
            await _require_own_session(connection, options, seconds)
            _checked.add(url)
            if options.replaces_channel_binding:
                logger.warning("channel_binding=require is replaced by sslmode=verify-full")
        if settings:
            await connection.execute(
                _APPLY_SETTINGS, list(settings), list(settings.values()), timeout=seconds
            )
    except BaseException:
        connection.terminate()
        raise
    return connection


async def _open(
    options: ConnectionOptions, seconds: float, **arguments: Any
) -> "asyncpg.Connection[asyncpg.Record]":
    try:
        connection: asyncpg.Connection[asyncpg.Record] = await asyncpg.connect(
            options.dsn, timeout=seconds, **arguments
        )
    except TimeoutError as error:
        raise TimeoutError(f"no answer within {seconds:g} s") from error
    except (OSError, ValueError, asyncpg.ProtocolViolationError) as error:
        if not (cause := _permanent_cause(error)):
            raise
        if options.replaces_channel_binding and isinstance(error, OSError):
            cause += " (the register has no channel binding, and verifies the certificate in its place)"
        # Python's own ValueErrors may quote a password.
        raise DatabaseSettingError(cause) from None
    return connection


def _permanent_cause(error: Exception) -> str | None:
    if isinstance(error, ssl.SSLCertVerificationError):
        return (
            f"the server's certificate is not accepted: {error.verify_message.rstrip('.')}. "
            "Use the host name that it was issued for, and name its authority's file in sslrootcert"
        )
    if isinstance(error, ssl.SSLError) and not isinstance(error, _BROKEN_HANDSHAKE):
        return f"TLS fails ({error.reason or error}). Check sslrootcert, sslcert, sslkey and the TLS versions"
    if isinstance(error, asyncpg.ClientConfigurationError):
        return str(error)
    if isinstance(error, ValueError):
        return "it is not a valid postgresql:// URL"
    if "rejected SSL upgrade" in str(error):
        return "the server offers no TLS, which the URL demands"
    if "unsupported startup parameter" in str(error):
        return f"the connection pooler reports an {error}"
    return None


async def _require_own_session(
    connection: "asyncpg.Connection[asyncpg.Record]", options: ConnectionOptions, seconds: float
) -> None:
    """Refuse a pooler that shares sessions, which would lose notifications, locks and the search path.

    The statements take no arguments, since such a pooler also loses prepared statements.
    """
    # A pooler makes up the process id that it announces.
    is_direct = f"SELECT WHERE pg_backend_pid() = {connection.get_server_pid()} OR pg_is_in_recovery()"
    if await connection.execute(is_direct, timeout=seconds) == "SELECT 1":
        return
    channel, notified = f"rinf_probe_{secrets.token_hex(8)}", asyncio.Event()
    listener = await _open(options, seconds, command_timeout=seconds, statement_cache_size=0)
    try:
        await listener.add_listener(channel, lambda *_: notified.set())
        await connection.execute(f"NOTIFY {channel}", timeout=seconds)
        # In steps, so that a busy event loop does not use up the time before it has read the socket.
        for _ in range(300):
            if notified.is_set():
                return
            await asyncio.sleep(_NOTIFICATION_SECONDS / 300)
        await listener.execute("SELECT")  # Raises if the silence came from a lost connection.
    finally:
        listener.terminate()
    raise DatabaseSettingError(
        "it leads to a connection pooler that loses notifications, such as PgBouncer in transaction mode. "
        "Use pool_mode=session, or the server's direct address"
    )
