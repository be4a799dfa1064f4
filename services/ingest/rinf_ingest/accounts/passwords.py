"""Hashes and verifies passwords with Argon2, off the event loop."""

import asyncio
import unicodedata
from concurrent.futures import ThreadPoolExecutor
from uuid import UUID

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError

from rinf_chassis.db.database import Connection

# OWASP's recommended cost.
_HASHER = PasswordHasher(time_cost=2, memory_cost=19 * 1024, parallelism=1)
# Two at a time, so that a flood of sign-ins takes neither the memory nor the threads that uploads need.
_THREADS = ThreadPoolExecutor(2, "argon2")


async def hash_password(password: str) -> str:
    return await asyncio.wrap_future(_THREADS.submit(_HASHER.hash, _normalise(password)))


async def verify_password(password: str, stored: str | None) -> bool:
    """Verify a password. It takes as long without a stored hash, so that timing does not reveal accounts."""
    if stored is None:
        await hash_password(password)
        return False
    try:
        return await asyncio.wrap_future(_THREADS.submit(_HASHER.verify, stored, _normalise(password)))
    except VerificationError:
        return False


async def replace_password(connection: Connection, user: UUID, password_hash: str) -> None:
    await connection.execute("UPDATE users SET password_hash = $2 WHERE id = $1", user, password_hash)
    await end_sessions_and_resets(connection, user)


async def end_sessions_and_resets(connection: Connection, user: UUID) -> None:
    await connection.execute("DELETE FROM sessions WHERE user_id = $1", user)
    await connection.execute("DELETE FROM password_resets WHERE user_id = $1", user)


def _normalise(password: str) -> str:
    """Normalise Unicode, since keyboards differ in how they compose an accented letter."""
    return unicodedata.normalize("NFKC", password)
