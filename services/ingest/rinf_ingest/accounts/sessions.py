"""A browser's session and its cookie."""

import secrets
from datetime import timedelta
from typing import NamedTuple
from uuid import UUID

from fastapi import Request, Response

from rinf_chassis.auth import SESSION_COOKIE, csrf_token, hash_token
from rinf_chassis.db.database import Connection

_LIFETIME = timedelta(hours=12)
_LOOPBACK = {"127.0.0.1", "localhost", "::1"}


class Session(NamedTuple):
    cookie: str
    csrf: str


async def start_session(connection: Connection, user: UUID) -> Session:
    cookie = secrets.token_urlsafe(32)
    await connection.execute("DELETE FROM sessions WHERE user_id = $1 AND expires_at <= now()", user)
    await connection.execute(
        "INSERT INTO sessions (user_id, cookie_hash, expires_at) VALUES ($1, $2, now() + $3)",
        user,
        hash_token(cookie),
        _LIFETIME,
    )
    return Session(cookie, csrf_token(cookie))


def set_session_cookie(request: Request, response: Response, session: Session | None) -> None:
    """Set the session's cookie, or remove it if `session` is None."""
    response.set_cookie(
        SESSION_COOKIE,
        session.cookie if session else "",
        max_age=int(_LIFETIME.total_seconds()) if session else 0,
        httponly=True,
        samesite="lax",
        secure=needs_secure_cookie(request),
    )
    response.headers["Cache-Control"] = "no-store"


def needs_secure_cookie(request: Request) -> bool:
    """Return True except for plain HTTP on loopback, where not every client returns a Secure cookie."""
    behind_tls = request.app.state.settings.public_url.startswith("https:")
    return behind_tls or request.url.scheme != "http" or request.url.hostname not in _LOOPBACK
