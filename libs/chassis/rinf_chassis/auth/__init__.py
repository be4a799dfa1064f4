"""Authentication and authorisation. Every request queries the database, so a revocation takes effect at once."""

from rinf_chassis.auth.caller import Caller, country_of, forbidden, unauthenticated
from rinf_chassis.auth.credentials import CSRF_HEADER, SESSION_COOKIE, csrf_token, hash_token, still_valid
from rinf_chassis.auth.dependencies import (
    Administrator,
    CallerIfValid,
    DatasetContributor,
    DatasetUpdater,
    DatasetWriter,
    OptionalCaller,
    Reader,
    SignedIn,
    Subscriber,
)

__all__ = [
    "CSRF_HEADER",
    "SESSION_COOKIE",
    "Administrator",
    "Caller",
    "CallerIfValid",
    "DatasetContributor",
    "DatasetUpdater",
    "DatasetWriter",
    "OptionalCaller",
    "Reader",
    "SignedIn",
    "Subscriber",
    "country_of",
    "csrf_token",
    "forbidden",
    "hash_token",
    "still_valid",
    "unauthenticated",
]
