"""The settings of the OpenID Connect provider."""

from typing import Annotated, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field, SecretStr, model_validator

from rinf_chassis.settings import Settings


def _require_https(url: str) -> str:
    parts = urlsplit(url)
    on_loopback = parts.scheme == "http" and parts.hostname in ("127.0.0.1", "localhost", "::1")
    if not (on_loopback or (parts.scheme == "https" and parts.hostname)):
        raise ValueError("Give an address that begins with https://")
    return url


ProviderUrl = Annotated[str, AfterValidator(_require_https)]


class OpenIdSettings(Settings):
    oidc_issuer: ProviderUrl | None = Field(
        default=None, description="The provider's issuer, exactly as it writes it. Turns the option on."
    )
    oidc_client_id: str = Field(default="", description="The register's client id at the provider.")
    oidc_client_secret: SecretStr | None = Field(default=None, description="Unset for a public client.")
    oidc_name: str = Field(default="Single sign-on", description="What the sign-in page calls the provider.")

    @model_validator(mode="after")
    def _issuer_and_client_come_together(self) -> Self:
        if bool(self.oidc_issuer) != bool(self.oidc_client_id):
            raise ValueError("Set both RINF_OIDC_ISSUER and RINF_OIDC_CLIENT_ID, or neither")
        return self
