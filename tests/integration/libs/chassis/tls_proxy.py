"""PostgreSQL's TLS handshake in front of the real server, whose embedded build has no TLS of its own."""

import asyncio
import ssl
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing, suppress

from rinf_cli.local.processes.ports import LOOPBACK
from tests.integration.libs.chassis.secured_servers import SecuredServers

_SSL_REQUEST = bytes.fromhex("00000008 04d2162f")


@asynccontextmanager
async def postgres_behind_tls(servers: SecuredServers) -> AsyncIterator[str]:
    """A database URL that takes nothing but TLS."""
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(servers.certificate, servers.key)

    async def serve(from_client: asyncio.StreamReader, to_client: asyncio.StreamWriter) -> None:
        with closing(to_client), suppress(OSError):
            if await from_client.readexactly(len(_SSL_REQUEST)) == _SSL_REQUEST:
                to_client.write(b"S")
                await to_client.start_tls(context)
                from_server, to_server = await asyncio.open_connection(LOOPBACK, servers.postgres.port)
                await asyncio.gather(_copy(from_client, to_server), _copy(from_server, to_client))

    async with await asyncio.start_server(serve, LOOPBACK, 0) as front:
        port = front.sockets[0].getsockname()[1]
        yield servers.postgres.url().replace(f":{servers.postgres.port}/", f":{port}/")


async def _copy(source: asyncio.StreamReader, target: asyncio.StreamWriter) -> None:
    with closing(target):
        while data := await source.read(65536):
            target.write(data)
            await target.drain()
