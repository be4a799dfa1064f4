"""What every service reads from its environment."""

from typing import Literal, Self

from pydantic import DirectoryPath, Field, FilePath, SecretStr, model_validator
from pydantic_settings import BaseSettings, SettingsConfigDict


class RequestLimits(BaseSettings):
    """The settings that the gateway needs too. It has no database and no Kafka."""

    # Errors hide their input because it holds passwords, and they end up in logs.
    model_config = SettingsConfigDict(env_prefix="RINF_", env_ignore_empty=True, hide_input_in_errors=True)

    requests_per_minute: int = Field(
        default=120_000, ge=1, description="For each token or session, in the whole register."
    )
    anonymous_requests_per_minute: int = Field(
        default=60_000, ge=1, description="For each client address, without a valid token or session."
    )
    anonymous_refusals_per_hour: int = Field(
        default=1000, ge=1, description="How many from one address the audit trail lists. It counts the rest."
    )
    max_json_bytes: int = Field(default=1024 * 1024, ge=1, description="Any body that is not a file.")


class Settings(RequestLimits):
    """Each field is the variable `RINF_<FIELD>`. A service adds its own in a subclass."""

    kafka_bootstrap: str = Field(description="Brokers as host:port, separated by commas.")
    database_url: SecretStr = Field(description="A PostgreSQL URL, with sslmode and the like in its query.")
    public_url: str = Field(default="http://127.0.0.1:8000", description="Where users reach the register.")
    extra_codes: FilePath | DirectoryPath | None = Field(
        default=None,
        description="A TOML file of codes to add to the lists, or a folder of such files and of ERA's ontology and "
        "SKOS files of a later version. `rinf validate` reads it too.",
    )

    topic_prefix: str = Field(
        default="rinf", pattern=r"^[\w.-]+$", description="Starts topic names and group ids."
    )
    topic_partitions: int = Field(default=12, ge=1, description="Used when a topic is created.")
    topic_replication: int | None = Field(
        default=None, ge=1, description="By default one per broker, up to 3."
    )
    stall_seconds: float = Field(
        default=300, gt=0, description="A consumer that stays this long on one record makes /readyz fail."
    )
    instance_id: str | None = Field(
        default=None,
        pattern=r"^[\w.-]+$",
        description="Unique to an instance and stable across its restarts, which then rejoin at once.",
    )

    kafka_security_protocol: Literal["PLAINTEXT", "SSL", "SASL_PLAINTEXT", "SASL_SSL"] = "PLAINTEXT"
    kafka_sasl_mechanism: Literal["PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512"] = "PLAIN"
    kafka_sasl_username: str | None = None
    kafka_sasl_password: SecretStr | None = None
    kafka_ca_file: FilePath | None = Field(default=None, description="By default the system's authorities.")
    kafka_cert_file: FilePath | None = Field(
        default=None, description="A client certificate, for mutual TLS."
    )
    kafka_key_file: FilePath | None = None

    @model_validator(mode="after")
    def _sasl_needs_credentials(self) -> Self:
        has_credentials = self.kafka_sasl_username and self.kafka_sasl_password
        if self.kafka_security_protocol.startswith("SASL") and not has_credentials:
            raise ValueError("SASL needs RINF_KAFKA_SASL_USERNAME and RINF_KAFKA_SASL_PASSWORD")
        return self
