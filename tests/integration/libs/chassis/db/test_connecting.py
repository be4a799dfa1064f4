"""The URLs of hosted services, on a PostgreSQL with TLS and through PgBouncer."""

import asyncio
import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import asyncpg
import pytest

from rinf_chassis.db.connection import connect
from rinf_chassis.db.database import Database, Schema
from rinf_chassis.db.url import DatabaseSettingError
from rinf_chassis.settings import Settings
from rinf_cli.local.postgres.server import Postgres
from rinf_cli.local.processes.ports import LOOPBACK, free_port
from tests.harness.commands import rebuild, run_rinf
from tests.harness.networks import dataset, railway_line
from tests.harness.register import LIGHT, Register
from tests.harness.servers import fetch
from tests.harness.submitting import publish
from tests.harness.waiting import wait_until
from tests.integration.libs.chassis.secured_servers import write_certificate

HOSTED = "sslmode=require&channel_binding=require&connect_timeout=30&keepalives=1"


@pytest.fixture(scope="module")
def with_tls(tmp_path_factory):
    """A server's URL, and its certificate."""
    postgres = Postgres(tmp_path_factory.mktemp("tls") / "postgres")
    postgres.start()
    try:
        try:
            fetch(postgres.url(), "ALTER SYSTEM SET ssl = on")
        except asyncpg.InvalidParameterValueError:
            pytest.skip("This PostgreSQL is built without TLS")
        postgres.stop()
        certificate, key = write_certificate(postgres.data)
        key.chmod(0o600)
        shutil.chown(key, postgres.data.stat().st_uid)
        postgres.settings |= {"ssl_cert_file": certificate.name, "ssl_key_file": key.name}
        postgres.start()
        yield postgres.url(), certificate
    finally:
        postgres.stop()


@contextmanager
def pgbouncer(url, mode):
    """The URL of the same database behind PgBouncer, which looks up other users' passwords in the server."""
    program = shutil.which("pgbouncer", path=f"{os.environ['PATH']}:/usr/sbin") or pytest.skip(
        "Needs pgbouncer"
    )
    server, port = urlsplit(url), free_port()
    with tempfile.TemporaryDirectory() as name:
        (folder := Path(name)).chmod(0o755)
        (folder / "users").write_text(f'"{server.username}" "{server.password}"\n')
        (folder / "ini").write_text(
            f"[databases]\n* = host={server.hostname} port={server.port} auth_user={server.username}\n"
            f"[pgbouncer]\nlisten_addr = {LOOPBACK}\nlisten_port = {port}\nunix_socket_dir =\n"
            f"auth_type = scram-sha-256\nauth_file = {folder}/users\npool_mode = {mode}\n"
            "default_pool_size = 40\nmax_client_conn = 200\n"
        )
        as_user = ["--user", "nobody"] if os.geteuid() == 0 else []
        with subprocess.Popen([program, "--quiet", *as_user, folder / "ini"]) as process:
            try:
                wait_until(lambda: is_listening(port))
                yield server._replace(
                    netloc=f"{server.username}:{server.password}@{LOOPBACK}:{port}"
                ).geturl()
            finally:
                process.kill()


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex((LOOPBACK, port)) == 0


async def use(url, folder):
    """Do what a service does, and return whether it was over TLS."""
    (folder / "0001_lines.sql").write_text("CREATE TABLE lines ()")
    settings = Settings(kafka_bootstrap="", database_url=url)
    async with asyncio.timeout(60), Database(settings, Schema("lines", folder), by_key=True) as database:
        assert await database.healthy()
        found = (
            "SELECT schemaname, current_setting('enable_seqscan') FROM pg_tables WHERE tablename = 'lines'"
        )
        assert await database.pool.fetch(found) == [("lines", "off")]
        with database.watch("channel", "key") as watch:
            assert await watch.wait(30)  # It is listening.
            await database.pool.execute("SELECT pg_notify('channel', e'key\\nheard')")
            assert await watch.wait(30) and watch.message == "heard"
        return await database.pool.fetchval("SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()")


@pytest.mark.long
@pytest.mark.parametrize("query", ["sslmode=verify-full", "sslrootcert=system", HOSTED])
async def test_a_server_is_trusted_only_by_its_authority_and_its_name(with_tls, query, tmp_path, monkeypatch):
    url, certificate = with_tls
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("SSL_CERT_FILE", str(write_certificate(tmp_path)[0]))
    with pytest.raises(DatabaseSettingError, match="certificate is not accepted"):
        await use(f"{url}?{query}", tmp_path)
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    assert await use(f"{url}?{query}", tmp_path)
    with pytest.raises(DatabaseSettingError, match="Hostname mismatch"):
        await use(f"{url.replace(LOOPBACK, 'localhost')}?{query}", tmp_path)


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("sslmode=require", "offers no TLS"),
        ("sslmode=strict", "must be one of"),
        (f"sslmode=verify-full&sslrootcert={__file__}", "TLS fails"),
    ],
)
async def test_a_service_does_not_wait_for_a_url_that_cannot_work(database_url, query, cause, tmp_path):
    with pytest.raises(DatabaseSettingError, match=cause):
        await use(f"{database_url}?{query}", tmp_path)


async def test_a_silent_server_is_given_up_after_connect_timeout():
    with socket.create_server((LOOPBACK, 0)) as silent, pytest.raises(TimeoutError, match="within 1 s"):
        await connect(f"postgresql://rinf@{LOOPBACK}:{silent.getsockname()[1]}/rinf?connect_timeout=1")


async def test_pgbouncer_works_in_session_mode(servers, tmp_path):
    with pgbouncer(servers.new_database(), "session") as url:
        await use(f"{url}?connect_timeout=30", tmp_path)
        with pytest.raises(DatabaseSettingError, match="unsupported startup parameter: work_mem"):
            await use(f"{url}?work_mem=8MB", tmp_path)


@pytest.mark.parametrize("mode", ["transaction", pytest.param("statement", marks=pytest.mark.long)])
async def test_pgbouncer_is_refused_where_it_shares_sessions(database_url, tmp_path, mode):
    with pgbouncer(database_url, mode) as url, pytest.raises(DatabaseSettingError, match="pool_mode=session"):
        await use(url, tmp_path)


def assert_every_command_works(servers, folder, env):
    with Register(servers, folder, env=LIGHT | env) as register:
        assert "share the account" not in register.output()
        publish(register.admin, "XG", dataset(*railway_line("XG00001", "XG00002")))
        rebuild(register, "projection")
        for command in (("backup", folder / "backup"), ("tokens", "recover")):
            assert run_rinf(*command, env=register.env).returncode == 0
        assert "Dispatching deliveries" not in register.logs("notify")


@pytest.mark.long
def test_a_register_runs_on_a_hosted_services_url(servers, with_tls, tmp_path):
    env = {"RINF_DATABASE_URL": f"{with_tls[0]}?{HOSTED}", "SSL_CERT_FILE": str(with_tls[1])}
    assert_every_command_works(servers, tmp_path, env)


@pytest.mark.long
def test_a_register_runs_behind_pgbouncer(servers, tmp_path):
    with pgbouncer(servers.new_database(), "session") as url:
        assert_every_command_works(servers, tmp_path, {"RINF_DATABASE_URL": url})
