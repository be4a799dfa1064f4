"""One sign-in under way. It lives in the browser's cookie, so any instance can finish it."""

import base64
import hashlib
import hmac
import re
import secrets
from dataclasses import dataclass, field
from typing import Self
from urllib.parse import quote, unquote

# Browsers read a backslash as a slash and skip tabs, so either could turn a path into another site.
LOCAL_PATH = r"^/([!-.0-\[\]-~][!-\[\]-~]*)?$"


@dataclass(frozen=True)
class SignInFlow:
    return_to: str
    secret: str = field(default_factory=lambda: secrets.token_urlsafe(32), repr=False)

    @classmethod
    def from_cookie(cls, cookie: str) -> Self | None:
        secret, _, path = cookie.partition(".")
        return cls(unquote(path), secret) if secret and re.fullmatch(LOCAL_PATH, unquote(path)) else None

    @property
    def cookie(self) -> str:
        return f"{self.secret}.{quote(self.return_to, safe='')}"

    @property
    def state(self) -> str:
        return self._derived(b"state")

    @property
    def nonce(self) -> str:
        return self._derived(b"nonce")

    @property
    def verifier(self) -> str:
        return self._derived(b"verifier")

    @property
    def challenge(self) -> str:
        return base64.urlsafe_b64encode(hashlib.sha256(self.verifier.encode()).digest()).decode().rstrip("=")

    def _derived(self, purpose: bytes) -> str:
        return hmac.new(self.secret.encode(), purpose, "sha256").hexdigest()
