"""Certificates as Kafka's guides make them, with `openssl req -x509` and `openssl x509 -req`."""

import ssl
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from rinf_chassis.kafka import Producer
from rinf_chassis.kafka.clients import client_options
from rinf_cli.local.kafka.broker import Kafka
from rinf_cli.local.processes.ports import free_port
from rinf_contracts.events import Topic
from tests.integration.libs.chassis.rig import event, new_settings


@pytest.fixture(autouse=True)
def strict_by_default(monkeypatch: pytest.MonkeyPatch) -> None:
    """The defaults of Python 3.13, on any Python."""
    create = ssl.create_default_context

    def create_strict(**options) -> ssl.SSLContext:
        context = create(**options)
        context.verify_flags |= ssl.VERIFY_X509_STRICT | ssl.VERIFY_X509_PARTIAL_CHAIN
        return context

    monkeypatch.setattr(ssl, "create_default_context", create_strict)


def issue(folder: Path) -> tuple[Path, Path]:
    """Return an authority without key usage, and the key and certificate of localhost, without key identifiers."""
    folder.mkdir(exist_ok=True)
    authority_key, key = (ec.generate_private_key(ec.SECP256R1()) for _ in range(2))
    now, day, pem = datetime.now(UTC), timedelta(days=1), serialization.Encoding.PEM

    def certificate(name: str, holder: ec.EllipticCurvePrivateKey, extension: x509.ExtensionType) -> bytes:
        issuer, subject = (x509.Name.from_rfc4514_string(f"CN={each}") for each in ("authority", name))
        builder = x509.CertificateBuilder(
            issuer, subject, holder.public_key(), x509.random_serial_number(), now - day, now + day
        )
        return builder.add_extension(extension, False).sign(authority_key, hashes.SHA256()).public_bytes(pem)

    authority, broker = folder / "authority.pem", folder / "broker.pem"
    authority.write_bytes(certificate("authority", authority_key, x509.BasicConstraints(True, None)))
    broker.write_bytes(
        key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
        + certificate("broker", key, x509.SubjectAlternativeName([x509.DNSName("localhost")]))
    )
    return authority, broker


def trusting(authority: Path, bootstrap: str = "localhost:9093"):
    return new_settings(bootstrap, "postgresql://", kafka_security_protocol="SSL", kafka_ca_file=authority)


def shake_hands(context: ssl.SSLContext, broker: Path, host: str) -> None:
    serving = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    serving.load_cert_chain(broker)
    up, down = ssl.MemoryBIO(), ssl.MemoryBIO()
    client = context.wrap_bio(down, up, server_hostname=host)
    for side in (client, serving.wrap_bio(up, down, server_side=True)):
        with pytest.raises(ssl.SSLWantReadError):
            side.do_handshake()
    client.do_handshake()


def test_such_an_authority_is_trusted_and_the_chain_and_host_name_are_still_verified(tmp_path: Path) -> None:
    authority, broker = issue(tmp_path)
    with pytest.raises(ssl.SSLCertVerificationError):
        shake_hands(ssl.create_default_context(cafile=authority), broker, "localhost")

    context = client_options(trusting(authority))["ssl_context"]
    shake_hands(context, broker, "localhost")
    with pytest.raises(ssl.SSLCertVerificationError, match="Hostname mismatch"):
        shake_hands(context, broker, "other.test")
    with pytest.raises(ssl.SSLCertVerificationError):
        shake_hands(context, issue(tmp_path / "stranger")[1], "localhost")


@pytest.mark.long
async def test_events_reach_a_broker_with_such_a_certificate(tmp_path: Path) -> None:
    authority, broker = issue(tmp_path)
    address = f"localhost:{free_port()}"
    properties = {
        "listeners": f"SSL://{address}",
        "advertised.listeners": f"SSL://{address}",
        "listener.security.protocol.map": "SSL:SSL",
        "ssl.keystore.type": "PEM",
        "ssl.keystore.location": str(broker),
    }
    kafka = Kafka(tmp_path / "kafka", properties=properties)
    try:
        kafka.start()
        async with Producer(trusting(authority, address)) as producer:
            await producer.send(Topic.SUBMISSIONS, [event("XA", "only")])
            assert list(producer.written.values()) == [1]
    finally:
        kafka.kill()
