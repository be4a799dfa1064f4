from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import pytest

from rinf_chassis.db.url import DatabaseSettingError
from rinf_chassis.kafka import LogUnavailableError, Producer
from rinf_chassis.settings import Settings
from rinf_contracts.events import Topic
from tests.harness.waiting import async_wait_until
from tests.integration.libs.chassis.rig import event, new_settings, running_rig
from tests.integration.libs.chassis.secured_servers import (
    PASSWORD,
    USERNAME,
    SecuredServers,
    write_certificate,
)
from tests.integration.libs.chassis.tls_proxy import postgres_behind_tls


def sasl_settings(servers: SecuredServers, **overrides: Any) -> Settings:
    options = {
        "kafka_security_protocol": "SASL_SSL",
        "kafka_sasl_username": USERNAME,
        "kafka_sasl_password": PASSWORD,
        "kafka_ca_file": servers.certificate,
    }
    return new_settings(servers.sasl_bootstrap, servers.postgres.url(), **options | overrides)


async def assert_an_event_gets_through(settings: Settings) -> None:
    async with running_rig(settings) as rig, rig.consumer():
        await async_wait_until(rig.producer.healthy)
        await rig.send(only := event("XA", "only"))
        assert await rig.effects_up_to(only) == ["only"]


@pytest.mark.parametrize("mechanism", ["PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512"])
async def test_events_flow_over_tls_with_a_password(own_servers: SecuredServers, mechanism: str) -> None:
    await assert_an_event_gets_through(sasl_settings(own_servers, kafka_sasl_mechanism=mechanism))


async def test_events_flow_over_tls_with_a_client_certificate(own_servers: SecuredServers) -> None:
    settings = new_settings(
        own_servers.mutual_tls_bootstrap,
        own_servers.postgres.url(),
        kafka_security_protocol="SSL",
        kafka_ca_file=own_servers.certificate,
        kafka_cert_file=own_servers.certificate,
        kafka_key_file=own_servers.key,
    )
    await assert_an_event_gets_through(settings)


async def test_a_wrong_password_or_an_unknown_authority_sends_nothing(
    own_servers: SecuredServers, tmp_path: Path
) -> None:
    stranger, _ = write_certificate(tmp_path)
    for mistake in ({"kafka_sasl_password": "wrong"}, {"kafka_ca_file": stranger}):
        async with Producer(sasl_settings(own_servers, **mistake)) as producer:
            with pytest.raises(LogUnavailableError):
                await producer.send(Topic.SUBMISSIONS, [event("XA", "refused")])


async def test_the_database_is_reached_over_tls_only_if_its_certificate_is_trusted(
    own_servers: SecuredServers, tmp_path: Path
) -> None:
    def trusting(authority: Path) -> Settings:
        query = urlencode({"sslmode": "verify-full", "sslrootcert": authority})
        return new_settings(own_servers.kafka.bootstrap, f"{url}?{query}")

    stranger, _ = write_certificate(tmp_path)
    async with postgres_behind_tls(own_servers) as url:
        await assert_an_event_gets_through(trusting(own_servers.certificate))
        with pytest.raises(DatabaseSettingError, match="certificate is not accepted"):
            async with running_rig(trusting(stranger)):
                pass
