"""A client for the OpenID Connect provider. Nothing is cached: sign-ins are rare, and keys rotate."""

import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass
from urllib.parse import quote_plus

import httpx
from joserfc import jwt
from joserfc.errors import JoseError
from joserfc.jwk import KeySet
from pydantic import BaseModel, Field

from rinf_chassis.http.problems import Problem, unavailable
from rinf_chassis.service.app import API
from rinf_ingest.openid.flow import SignInFlow
from rinf_ingest.openid.settings import OpenIdSettings, ProviderUrl

_logger = logging.getLogger(__name__)
_ALGORITHMS = ("RS256", "RS384", "RS512", "PS256", "PS384", "PS512", "ES256", "ES384", "ES512")
_CLOCK_SKEW_SECONDS = 60


class SignInRefusedError(Exception):
    """The sign-in failed. The message is a fixed sentence, safe for the user and for the audit trail."""


class Identity(BaseModel):
    subject: str = Field(alias="sub", max_length=255, pattern=r"^[^\x00]+$")
    email: str | None = Field(default=None, pattern=r"^[^\x00]*$")
    email_verified: bool | None = None


class _Discovery(BaseModel):
    issuer: str
    authorization_endpoint: ProviderUrl
    token_endpoint: ProviderUrl
    jwks_uri: ProviderUrl
    userinfo_endpoint: ProviderUrl | None = None
    token_endpoint_auth_methods_supported: list[str] = ["client_secret_basic"]


class _Tokens(BaseModel):
    id_token: str
    access_token: str | None = None


@dataclass(frozen=True)
class OpenIdProvider:
    settings: OpenIdSettings
    http: httpx.AsyncClient
    discovery: _Discovery

    def authorization_url(self, flow: SignInFlow) -> str:
        query = {
            **self._client(),
            "response_type": "code",
            "scope": "openid email",
            "state": flow.state,
            "nonce": flow.nonce,
            "code_challenge": flow.challenge,
            "code_challenge_method": "S256",
        }
        return str(httpx.URL(self.discovery.authorization_endpoint).copy_merge_params(query))

    async def identify(self, code: str, flow: SignInFlow) -> Identity:
        tokens = await self._exchange_code(code, flow)
        keys = (await self.http.get(self.discovery.jwks_uri)).raise_for_status().json()
        identity = self._verify_id_token(tokens.id_token, KeySet.import_key_set(keys), flow)
        # Okta puts the address in the ID token, but says only at UserInfo whether it is verified.
        is_complete = identity.email and identity.email_verified is not None
        if is_complete or not (self.discovery.userinfo_endpoint and tokens.access_token):
            return identity
        headers = {"Authorization": f"Bearer {tokens.access_token}"}
        try:
            response = await self.http.get(self.discovery.userinfo_endpoint, headers=headers)
            userinfo = Identity.model_validate_json(response.raise_for_status().content)
        except (httpx.HTTPError, ValueError) as error:
            # The ID token is enough for a user who is linked already.
            _logger.warning("The provider's UserInfo cannot be read (%s).", type(error).__name__)
            return identity
        # Taken whole, so that a verdict on one address is never applied to another.
        return userinfo if userinfo.subject == identity.subject else identity

    def _client(self) -> dict[str, str]:
        callback = f"{self.settings.public_url.rstrip('/')}{API}/openid/callback"
        return {"client_id": self.settings.oidc_client_id, "redirect_uri": callback}

    async def _exchange_code(self, code: str, flow: SignInFlow) -> _Tokens:
        form = {
            **self._client(),
            "grant_type": "authorization_code",
            "code": code,
            "code_verifier": flow.verifier,
        }
        auth = httpx.Auth()
        if secret := self.settings.oidc_client_secret:
            if "client_secret_basic" in self.discovery.token_endpoint_auth_methods_supported:
                auth = httpx.BasicAuth(quote_plus(form["client_id"]), quote_plus(secret.get_secret_value()))
            else:
                form["client_secret"] = secret.get_secret_value()
        response = await self.http.post(self.discovery.token_endpoint, data=form, auth=auth)
        if response.is_client_error:
            raise SignInRefusedError("The provider refused the code, or the register's client id and secret.")
        return _Tokens.model_validate_json(response.raise_for_status().content)

    def _verify_id_token(self, id_token: str, keys: KeySet, flow: SignInFlow) -> Identity:
        client = self.settings.oidc_client_id
        required = jwt.JWTClaimsRegistry(
            leeway=_CLOCK_SKEW_SECONDS,
            iss={"essential": True, "value": self.discovery.issuer},
            aud={"essential": True, "value": client},
            azp={"value": client},
            nonce={"essential": True, "value": flow.nonce},
            exp={"essential": True},
            iat={"essential": True},
        )
        try:
            claims = jwt.decode(id_token, keys, algorithms=_ALGORITHMS).claims
            required.validate(claims)
            return Identity.model_validate(claims)
        except (JoseError, ValueError, TypeError) as error:
            raise SignInRefusedError(
                f"The provider's ID token is not valid ({type(error).__name__})."
            ) from None


@asynccontextmanager
async def connect(settings: OpenIdSettings) -> AsyncIterator[OpenIdProvider]:
    """Discover and yield the provider. Any error in talking to it within the block becomes a 503."""
    if not (issuer := settings.oidc_issuer):
        raise Problem(409, "openid-not-configured", "This register has no provider. Sign in with a password.")
    try:
        async with httpx.AsyncClient(timeout=10, trust_env=issuer.startswith("https:")) as http:
            response = await http.get(f"{issuer.rstrip('/')}/.well-known/openid-configuration")
            discovery = _Discovery.model_validate_json(response.raise_for_status().content)
            if discovery.issuer != issuer:
                raise _unusable(f"it calls itself {discovery.issuer[:200]!r}")
            yield OpenIdProvider(settings, http, discovery)
    except (httpx.HTTPError, httpx.InvalidURL, JoseError, ValueError, KeyError, TypeError) as error:
        # The error's own text may quote a token.
        raise _unusable(type(error).__name__) from None


def _unusable(cause: str) -> Problem:
    detail = f"The OpenID Connect provider cannot be used ({cause})."
    _logger.warning("%s Check RINF_OIDC_ISSUER.", detail)
    return unavailable("openid-unavailable", f"{detail} Try again, or sign in with a password.")
