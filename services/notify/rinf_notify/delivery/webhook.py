"""Posts an alert as Standard Webhooks specifies.

It uses aiohttp because httpx has no hook to check the address that a socket connects to, which stops DNS rebinding.
"""

import base64
import hmac
import socket
import time
from datetime import UTC
from email.utils import parsedate_to_datetime
from http import HTTPStatus

import aiohttp
from aiohttp.abc import AbstractResolver, ResolveResult
from opentelemetry import propagate

from rinf_notify.channels.destinations import NOT_PUBLIC, Networks, is_permitted, resolve_host
from rinf_notify.channels.store import GONE, SECRET_PREFIX
from rinf_notify.delivery.message import Attempt, Outcome, OutgoingMessage
from rinf_notify.settings import NotifySettings

_MAX_RETRY_AFTER_SECONDS = 86_400


async def post_webhook(settings: NotifySettings, message: OutgoingMessage, url: str) -> Outcome:
    """Make one attempt to post the alert. The client's errors quote the URL, so only their type is reported."""
    sockets = _CheckingSocketFactory(settings.webhook_allowed_networks)
    seconds = settings.webhook_timeout_seconds
    body = message.alerts[0].model_dump_json().encode()
    connector = aiohttp.TCPConnector(resolver=_Resolver(), socket_factory=sockets.open, force_close=True)
    try:
        # A session of its own shares no cookie and no limit with other receivers. The response's body is not read.
        async with (
            aiohttp.ClientSession(
                connector=connector,
                timeout=aiohttp.ClientTimeout(total=seconds),
                trust_env=False,
                auto_decompress=False,
            ) as session,
            session.post(url, data=body, headers=_headers(message, body), allow_redirects=False) as response,
        ):
            return _outcome(response)
    except TimeoutError:
        return Outcome(Attempt(error=f"The receiver did not answer within {seconds:g} s."))
    except (aiohttp.ClientError, OSError, ValueError) as error:
        if sockets.refused and not sockets.opened:
            return Outcome(Attempt(error=NOT_PUBLIC))
        return Outcome(Attempt(error=f"The receiver could not be reached: {type(error).__name__}."))


def _outcome(response: aiohttp.ClientResponse) -> Outcome:
    status = response.status
    if 200 <= status < 300:
        return Outcome(Attempt(status_code=status))
    if status == HTTPStatus.GONE:
        return Outcome(Attempt(status_code=status, error=GONE), gone=True)
    hint = " Redirects are not followed: give the final URL." if 300 <= status < 400 else ""
    seconds = retry_after_seconds(response.headers.get("Retry-After", ""), time.time())
    if seconds:
        hint += f" It asked for a pause of {seconds:.0f} s."
    return Outcome(
        Attempt(status_code=status, error=f"The receiver answered {status}.{hint}"), retry_after=seconds
    )


def retry_after_seconds(header: str, now: float) -> float | None:
    """Read a Retry-After, in seconds or as a date. It is capped, so that a mistake cannot silence a channel."""
    header = header.strip()
    try:
        if header.isdecimal():
            seconds = float(header)
        else:
            date = parsedate_to_datetime(header)
            seconds = date.replace(tzinfo=date.tzinfo or UTC).timestamp() - now
    except (ValueError, OverflowError):
        return None
    return min(seconds, _MAX_RETRY_AFTER_SECONDS) if seconds > 0 else None


def _headers(message: OutgoingMessage, body: bytes) -> dict[str, str]:
    id, timestamp = str(message.alerts[0].id), str(int(time.time()))
    signed = f"{id}.{timestamp}.".encode() + body
    headers = {
        **message.auth_header,
        "content-type": "application/json",
        "user-agent": "rinf-register",
        "webhook-id": id,
        "webhook-timestamp": timestamp,
        "webhook-signature": " ".join(_signature(secret, signed) for secret in message.secrets),
    }
    propagate.inject(headers)
    return headers


def _signature(secret: str, signed: bytes) -> str:
    key = base64.b64decode(secret.removeprefix(SECRET_PREFIX))
    return f"v1,{base64.b64encode(hmac.digest(key, signed, 'sha256')).decode()}"


class _CheckingSocketFactory:
    """Creates a socket only for a permitted address, so the address checked is the one connected to."""

    def __init__(self, allowed: Networks) -> None:
        self._allowed = allowed
        self.refused = self.opened = False

    def open(self, target: aiohttp.AddrInfoType) -> socket.socket:
        family, kind, protocol, _, address = target
        if not is_permitted(str(address[0]), self._allowed):
            self.refused = True
            raise PermissionError(NOT_PUBLIC)
        self.opened = True
        return socket.socket(family, kind, protocol)


class _Resolver(AbstractResolver):
    async def resolve(
        self, host: str, port: int = 0, family: socket.AddressFamily = socket.AF_UNSPEC
    ) -> list[ResolveResult]:
        return [
            ResolveResult(
                hostname=host, host=address, port=port, family=kind, proto=0, flags=socket.AI_NUMERICHOST
            )
            for kind, address in await resolve_host(host)
        ]

    async def close(self) -> None:
        """Do nothing: there is nothing to release."""
