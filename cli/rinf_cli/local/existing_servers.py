"""Checks the servers that the user named, since the services would wait for them silently."""

import asyncio
import logging.handlers
import socket
from urllib.parse import urlsplit

from aiokafka import AIOKafkaClient
from aiokafka.errors import KafkaError
from pydantic import SecretStr, ValidationError

from rinf_chassis.db.connection import connect
from rinf_chassis.db.database import DATABASE_ERRORS
from rinf_chassis.kafka.clients import client_options
from rinf_chassis.settings import Settings
from rinf_cli.local.errors import LaunchError

_TIMEOUT = 10


def require_servers(settings: Settings) -> Settings:
    """Return the settings, or raise `LaunchError` if their PostgreSQL or Kafka cannot be used."""
    url = settings.database_url.get_secret_value()
    require_database(url)
    require_kafka(settings.kafka_bootstrap, url)
    return settings


def require_kafka(bootstrap: str, database_url: str) -> None:
    _require_reachable_broker(bootstrap)
    try:
        settings = Settings(kafka_bootstrap=bootstrap, database_url=SecretStr(database_url))
    except ValidationError as error:
        wrong = error.errors()[0]
        name = f"RINF_{str(wrong['loc'][0]).upper()}" if wrong["loc"] else "A setting"
        raise LaunchError(f"{name} is not valid: {wrong['msg']}") from error
    warnings = logging.handlers.BufferingHandler(capacity=1000)
    warnings.setLevel(logging.WARNING)
    # aiokafka logs why a broker refused it, and raises only that none was left to try.
    logging.getLogger("aiokafka").addHandler(warnings)
    try:
        asyncio.run(_log_in(settings))
    except (KafkaError, OSError) as error:
        cause = warnings.buffer[0].getMessage() if warnings.buffer else _cause(error)
        raise LaunchError(
            f"Kafka at {bootstrap} refuses this client ({settings.kafka_security_protocol}): {cause}\n"
            "Check RINF_KAFKA_SECURITY_PROTOCOL, the RINF_KAFKA_SASL_ settings and RINF_KAFKA_CA_FILE."
        ) from error
    finally:
        logging.getLogger("aiokafka").removeHandler(warnings)


async def _log_in(settings: Settings) -> None:
    client = AIOKafkaClient(**client_options(settings), request_timeout_ms=_TIMEOUT * 1000)
    try:
        await client.bootstrap()
    finally:
        await client.close()


def _require_reachable_broker(bootstrap: str) -> None:
    problems = []
    for broker in bootstrap.split(","):
        try:
            address = urlsplit(f"//{broker.strip()}")
            if not address.hostname or address.path:
                raise ValueError("expected HOST:PORT")
            socket.create_connection((address.hostname, address.port or 9092), _TIMEOUT).close()
        except (OSError, ValueError) as error:
            problems.append(f"{broker.strip()} ({_cause(error)})")
        else:
            return
    raise LaunchError(
        f"Cannot reach Kafka at {', '.join(problems)}. "
        "Correct RINF_KAFKA_BOOTSTRAP, or unset it for a local Kafka."
    )


def require_database(url: str) -> None:
    try:
        asyncio.run(_connect(url))
    except DATABASE_ERRORS as error:
        # The URL is left out, for it may hold a password.
        raise LaunchError(
            f"Cannot use the database at RINF_DATABASE_URL: {_cause(error)}. "
            "Correct it, or unset it for a local PostgreSQL."
        ) from error


async def _connect(url: str) -> None:
    connection = await connect(url)
    await connection.close()


def _cause(error: Exception) -> str:
    return getattr(error, "strerror", None) or str(error) or "no answer in time"
