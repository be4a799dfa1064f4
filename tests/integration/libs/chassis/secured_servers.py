"""Servers that tests may freeze and kill. This Kafka also has listeners for TLS and SASL."""

import ipaddress
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from rinf_cli.local.kafka.broker import Kafka
from rinf_cli.local.postgres.server import Postgres
from rinf_cli.local.processes.child import Command
from rinf_cli.local.processes.ports import LOOPBACK, free_port
from tests.harness.servers import local_servers

USERNAME, PASSWORD = "register", "only-for-tests"


class _KafkaWithScramUser(Kafka):
    """SCRAM credentials are part of the cluster's metadata, so they go in when it is formatted."""

    def _java(self, *arguments: str) -> Command:
        if "format" in arguments:
            for mechanism in ("SCRAM-SHA-256", "SCRAM-SHA-512"):
                arguments += ("--add-scram", f"{mechanism}=[name={USERNAME},password={PASSWORD}]")
        return super()._java(*arguments)


@dataclass(frozen=True)
class SecuredServers:
    kafka: Kafka
    postgres: Postgres
    sasl_bootstrap: str
    mutual_tls_bootstrap: str
    certificate: Path
    key: Path


def write_certificate(folder: Path) -> tuple[Path, Path]:
    """A self-signed certificate for the loopback address, and its key."""
    key = ec.generate_private_key(ec.SECP256R1())
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "tests")])
    now, day = datetime.now(UTC), timedelta(days=1)
    certificate = (
        x509.CertificateBuilder(
            name, name, key.public_key(), x509.random_serial_number(), now - day, now + day
        )
        .add_extension(x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address(LOOPBACK))]), False)
        .sign(key, hashes.SHA256())
    )
    pem = serialization.Encoding.PEM
    (folder / "certificate.pem").write_bytes(certificate.public_bytes(pem))
    (folder / "key.pem").write_bytes(
        key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    )
    return folder / "certificate.pem", folder / "key.pem"


@contextmanager
def secured_servers(folder: Path) -> Iterator[SecuredServers]:
    certificate, key = write_certificate(folder)
    sasl, mutual = f"{LOOPBACK}:{free_port()}", f"{LOOPBACK}:{free_port()}"
    kafka = _KafkaWithScramUser(
        folder / "kafka", properties=_kafka_properties(sasl, mutual, certificate, key)
    )
    with local_servers(folder, kafka) as servers:
        yield SecuredServers(kafka, servers.postgres, sasl, mutual, certificate, key)


def _kafka_properties(sasl: str, mutual: str, certificate: Path, key: Path) -> dict[str, str]:
    listeners = f"SASL_SSL://{sasl},SSL://{mutual}"
    security = "org.apache.kafka.common.security"
    scram = f"{security}.scram.ScramLoginModule required;"
    return {
        "listeners": listeners,
        "advertised.listeners": listeners,
        "listener.security.protocol.map": "SASL_SSL:SASL_SSL,SSL:SSL",
        "ssl.keystore.type": "PEM",
        "ssl.keystore.key": key.read_text(),
        "ssl.keystore.certificate.chain": certificate.read_text(),
        "ssl.truststore.type": "PEM",
        "ssl.truststore.certificates": certificate.read_text(),
        "listener.name.ssl.ssl.client.auth": "required",
        "sasl.enabled.mechanisms": "PLAIN,SCRAM-SHA-256,SCRAM-SHA-512",
        "listener.name.sasl_ssl.plain.sasl.jaas.config": (
            f'{security}.plain.PlainLoginModule required user_{USERNAME}="{PASSWORD}";'
        ),
        "listener.name.sasl_ssl.scram-sha-256.sasl.jaas.config": scram,
        "listener.name.sasl_ssl.scram-sha-512.sasl.jaas.config": scram,
    }
