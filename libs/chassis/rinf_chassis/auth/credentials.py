"""Identifies the caller from a request's token or session cookie."""

import hashlib
import hmac

from fastapi import Request

from rinf_chassis.auth.caller import Caller, unauthenticated
from rinf_chassis.db.database import Database
from rinf_chassis.http.problems import Problem
from rinf_contracts.rights import Role, Scope, WriteLimit

SESSION_COOKIE = "rinf_session"
CSRF_HEADER = "X-CSRF-Token"

_SAFE_METHODS = {"GET", "HEAD", "OPTIONS"}
_FIND_CREDENTIAL = """
    SELECT *, CASE WHEN last_used_at IS NULL OR last_used_at < now() - interval '1 minute'
        THEN ingest.note_token_use(id) END
    FROM ingest.credentials WHERE kind = $1 AND secret_hash = $2
"""


def hash_token(token: str) -> bytes:
    """Hash a token with SHA-256, which is enough for a long random secret. Passwords need argon2."""
    return hashlib.sha256(token.encode()).digest()


def csrf_token(cookie: str) -> str:
    """Derive the CSRF token from the cookie, so that every service can check it and none has to store it."""
    return hmac.new(cookie.encode(), b"csrf", "sha256").hexdigest()


async def identify(request: Request) -> Caller | None:
    """Return the caller. A bad token raises 401, but a stale cookie is anonymous, since browsers send it unasked."""
    caller = request.state.caller = await find_caller(request)
    if caller is None and _bearer_token(request):
        raise unauthenticated("The token is unknown, expired or revoked.")
    if caller and caller.session and request.method not in _SAFE_METHODS:
        _require_csrf_token(request)
    return caller


async def still_valid(request: Request) -> bool:
    """Return whether the caller of a long-lived stream still has the same role and organisation."""
    before: Caller | None = getattr(request.state, "caller", None)
    now = await find_caller(request)
    if now is None:
        return False
    return before is None or (now.role, now.organisation) == (before.role, before.organisation)


def credential_hash(request: Request) -> bytes | None:
    """Return the hash of the request's token, or else of its session cookie."""
    secret = _bearer_token(request) or request.cookies.get(SESSION_COOKIE)
    return hash_token(secret) if secret else None


def _bearer_token(request: Request) -> str:
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    return token.strip() if scheme.lower() == "bearer" else ""


async def find_caller(request: Request) -> Caller | None:
    if not (credential := credential_hash(request)):
        return None
    token = _bearer_token(request)
    database: Database = request.app.state.database
    row = await database.pool.fetchrow(_FIND_CREDENTIAL, "token" if token else "session", credential)
    if row is None:
        return None
    return Caller(
        user=row["user_id"],
        organisation=row["organisation_id"],
        role=Role(row["role"]),
        scopes=frozenset(map(Scope, row["scopes"]) if token else Scope),
        country=row["country"],
        datasets=frozenset(row["datasets"]),
        dataset_countries=row["dataset_countries"] or {},
        token=row["id"] if token else None,
        session=None if token else row["id"],
        expires_at=row["expires_at"],
        limits=frozenset(map(WriteLimit, row["limits"])),
    )


def _require_csrf_token(request: Request) -> None:
    expected = csrf_token(request.cookies[SESSION_COOKIE])
    if not hmac.compare_digest(request.headers.get(CSRF_HEADER, "").encode(), expected.encode()):
        raise Problem(
            403,
            "csrf-token-needed",
            f"A change made with a cookie needs the header {CSRF_HEADER}. Send the csrf_token of /api/v1/me.",
        )
