"""Each service's role can do its job, and nothing else."""

import os
import secrets
import subprocess
from dataclasses import replace
from urllib.parse import urlsplit

import asyncpg
import psutil
import pytest

from rinf_chassis.db.database import Database
from rinf_chassis.db.migrator import SchemaNotReadyError
from rinf_chassis.db.role_setup import RolesRefusedError, create_roles
from rinf_chassis.db.roles.grants import SERVICES_WITH_ROLES
from rinf_chassis.db.url import DatabaseSettingError, with_login
from rinf_chassis.kafka.rebuild import Rebuilder, RebuildRefusedError
from rinf_chassis.settings import Settings
from rinf_cli.local.processes.ports import free_port
from rinf_cli.services import SERVICES, password_variable
from rinf_ingest.schema import SCHEMA as INGEST
from rinf_query.tables.schemas import PROJECTION
from tests.harness.commands import RINF, rebuild, run_rinf
from tests.harness.networks import dataset, railway_line
from tests.harness.register import LIGHT, Register
from tests.harness.servers import fetch
from tests.harness.submitting import publish
from tests.harness.waiting import wait_until

PASSWORDS = {service: f"{service}: 100% o'clock@/é" for service in SERVICES_WITH_ROLES}
TABLES_IN_REACH = """
    SELECT DISTINCT nspname, privilege FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace,
        unnest('{SELECT,INSERT,UPDATE,DELETE,TRUNCATE,TRIGGER}'::text[]) privilege
    WHERE relkind IN ('r', 'p') AND nspname !~ '^(pg_|information_schema)' AND has_table_privilege(c.oid, privilege)
"""


def environment_of(register, service):
    return psutil.Process(register.pid_of(service)).environ()


def url_of(register, service):
    return environment_of(register, service)["RINF_DATABASE_URL"]


def settings(url):
    return Settings(kafka_bootstrap="", database_url=url)


def hosted_database(servers, rights="CREATEROLE"):
    """The URL of an empty database whose owner is no superuser, and which admits nobody by default."""
    url, owner = servers.new_database(), f"owner_{secrets.token_hex(4)}"
    name = urlsplit(url).path[1:]
    fetch(url, f"CREATE ROLE {owner} LOGIN {rights} PASSWORD 'owner'")
    fetch(url, f"ALTER DATABASE {name} OWNER TO {owner}")
    fetch(url, f"REVOKE ALL ON DATABASE {name} FROM PUBLIC")
    return with_login(url, owner, "owner")


async def role_urls(owner_url):
    roles = await create_roles(owner_url, PASSWORDS)
    return {service: with_login(owner_url, role, PASSWORDS[service]) for service, role in roles.items()}


async def migrate(url, schema):
    async with Database(settings(url), schema):
        pass


@pytest.mark.parametrize(
    ("service", "writes", "reads"),
    [
        ("ingest", {"ingest"}, set()),
        ("validation", {"validation"}, set()),
        ("projection", {"projection", "archive"}, set()),
        ("history", {"history"}, set()),
        ("query", {"undertakings"}, {"projection", "archive", "history"}),
        ("sparql", {"sparql"}, set()),
        ("notify", {"notify"}, set()),
    ],
)
def test_a_running_service_reaches_only_its_own_tables(register, service, writes, reads):
    reach = fetch(url_of(register, service), TABLES_IN_REACH)
    assert {schema for schema, privilege in reach if privilege != "SELECT"} == writes
    assert {schema for schema, _ in reach} == writes | reads


@pytest.mark.parametrize(
    ("service", "statement"),
    [
        ("query", "SELECT password_hash FROM ingest.users"),
        ("query", "SELECT * FROM notify.channels"),
        ("query", "SELECT email FROM ingest.active_users"),
        ("query", "DELETE FROM projection.datasets WHERE false"),
        ("query", "CREATE TABLE projection.mine ()"),
        ("notify", "SELECT private_key FROM undertakings.signing_keys"),
        ("notify", "DELETE FROM ingest.dataset_holders WHERE false"),
        ("validation", "CREATE SCHEMA mine"),
        ("validation", "CREATE ROLE mine"),
    ],
)
def test_postgresql_refuses_a_service_what_is_not_its_own(register, service, statement):
    with pytest.raises(asyncpg.InsufficientPrivilegeError):
        fetch(url_of(register, service), statement)


def test_a_function_with_its_owners_rights_looks_in_no_schema_of_its_caller(register):
    found = dict(fetch(register.database_url, "SELECT proname, proconfig FROM pg_proc WHERE prosecdef"))
    assert {"note_token_use", "record_action"} <= found.keys()
    assert {tuple(each) for each in found.values()} == {("search_path=ingest, pg_temp",)}


def test_no_process_has_the_owners_password_and_only_ingest_the_administrators_token(register):
    texts = {name: " ".join(environment_of(register, name).values()) for name in SERVICES}
    assert [name for name in SERVICES if urlsplit(register.database_url).password in texts[name]] == []
    assert [name for name in SERVICES if register.token in texts[name]] == ["ingest"]


def test_a_role_of_one_register_has_no_rights_in_another(register, servers):
    other = servers.new_database()
    fetch(other, "CREATE TABLE public.anything ()")
    elsewhere = urlsplit(url_of(register, "ingest"))._replace(path=urlsplit(other).path).geturl()
    assert fetch(elsewhere, TABLES_IN_REACH) == []


async def test_a_hosted_database_is_handed_over_and_migrated_further_by_its_roles(servers, tmp_path):
    owner = hosted_database(servers)
    await migrate(owner, INGEST)
    fetch(owner, "INSERT INTO ingest.organisations (id, name) VALUES (gen_random_uuid(), 'Before')")
    urls = await role_urls(owner)
    assert await role_urls(owner) == urls
    assert fetch(urls["ingest"], "UPDATE ingest.organisations SET name = 'After' RETURNING name") == [
        ("After",)
    ]
    fetch(urls["query"], "SELECT ingest.note_token_use(gen_random_uuid())")

    with pytest.raises(SchemaNotReadyError):
        await Database(settings(urls["query"]), PROJECTION)._open()
    await migrate(urls["projection"], PROJECTION)
    await migrate(urls["query"], PROJECTION)

    # A later release, which is started once with a role and once with the owner's account.
    for file in PROJECTION.migrations.iterdir():
        (tmp_path / file.name).write_text(file.read_text())
    for url, table in ((urls["projection"], "by_role"), (owner, "by_owner")):
        number = len(list(tmp_path.iterdir())) + 1
        (tmp_path / f"{number:04}_more.sql").write_text(f"CREATE TABLE {table} (id serial)")
        await migrate(url, replace(PROJECTION, migrations=tmp_path))
        fetch(urls["projection"], f"INSERT INTO projection.{table} DEFAULT VALUES")
        assert fetch(urls["query"], f"SELECT id FROM projection.{table}") == [(1,)]

    with pytest.raises(DatabaseSettingError, match="no rights on the schema ingest"):
        await migrate(urls["notify"], INGEST)
    with pytest.raises(RebuildRefusedError, match="the database's owner"):
        await Rebuilder(settings(urls["projection"])).__aenter__()

    fetch(owner, f"GRANT SELECT ON ingest.users TO {urlsplit(urls['query']).username}")
    await role_urls(owner)
    with pytest.raises(asyncpg.InsufficientPrivilegeError):
        fetch(urls["query"], "SELECT FROM ingest.users")
    with pytest.raises(RolesRefusedError, match="password from `rinf roles`"):
        await create_roles(owner, PASSWORDS, generated=True)


async def test_an_operators_own_role_of_the_same_name_is_left_alone(servers):
    url = servers.new_database()
    name = urlsplit(url).path[1:]
    fetch(url, f"CREATE ROLE {name}_query")
    with pytest.raises(RolesRefusedError, match=f"{name}_query exists"):
        await create_roles(url, PASSWORDS)
    assert fetch(url, "SELECT rolname FROM pg_roles WHERE starts_with(rolname, $1)", name) == [
        (f"{name}_query",)
    ]


@pytest.mark.long
def test_a_hosted_register_is_rebuilt_backed_up_and_restored_by_its_owner(servers, tmp_path):
    def hosted(name):
        return Register(servers, tmp_path / name, env=LIGHT | {"RINF_DATABASE_URL": hosted_database(servers)})

    with hosted("first") as first:
        assert url_of(first, "query") != first.database_url
        publish(first.admin, "XG", dataset(*railway_line("XG00001", "XG00002")))
        rebuild(first, "all")
        assert (
            publish(first.admin, "XG", dataset(*railway_line("XG00001", "XG00002", speed=60)))["version"] == 2
        )
        as_service = first.env | {"RINF_DATABASE_URL": url_of(first, "ingest")}
        assert "the database's owner" in run_rinf("backup", tmp_path / "backup", env=as_service).stderr
        assert run_rinf("backup", tmp_path / "backup", env=first.env).returncode == 0
    second = hosted("second")
    assert run_rinf("restore", tmp_path / "backup", env=second.env).returncode == 0
    with second:
        assert second.admin.get("/datasets/XG/versions").json()["total"] == 2
        assert (
            publish(second.admin, "XG", dataset(*railway_line("XG00001", "XG00002", speed=80)))["version"]
            == 3
        )


@pytest.mark.long
def test_an_account_that_may_not_create_roles_is_shared_by_the_services(servers, tmp_path):
    url = hosted_database(servers, rights="")
    with Register(servers, tmp_path, env=LIGHT | {"RINF_DATABASE_URL": url}) as register:
        assert "All services share the account" in register.output()
        assert url_of(register, "query") == url
        assert publish(register.admin, "XG", dataset(*railway_line("XG00001", "XG00002")))["version"] == 1


@pytest.mark.long
def test_the_containers_commands_set_up_the_roles_and_log_in_with_them(servers):
    owner = hosted_database(servers)
    passwords = {password_variable(service): password for service, password in PASSWORDS.items()}
    shared = {"PATH": os.environ["PATH"], "RINF_KAFKA_BOOTSTRAP": servers.kafka_bootstrap}
    shared["RINF_DATABASE_URL"] = owner.replace(":owner@", "@")
    shared["RINF_TOPIC_PREFIX"] = f"test{secrets.token_hex(4)}"
    assert "RINF_QUERY_DATABASE_PASSWORD" in run_rinf("roles", env=shared).stderr
    assert run_rinf("roles", env=shared | passwords | {"PGPASSWORD": "owner"}).returncode == 0

    env, port = shared | {password_variable("ingest"): PASSWORDS["ingest"]}, free_port()
    sessions = (
        "SELECT usename FROM pg_stat_activity WHERE datname = current_database() AND application_name = $1"
    )
    with subprocess.Popen([*RINF, "serve", "ingest", "--port", str(port)], env=env) as ingest:
        try:
            wait_until(lambda: fetch(owner, "SELECT FROM pg_tables WHERE tablename = 'users'"), 90)
            wait_until(lambda: fetch(owner, "SELECT FROM ingest.users"), 90)
            users = wait_until(lambda: fetch(owner, sessions, "rinf ingest"), 90)
        finally:
            ingest.kill()
    assert {user for (user,) in users} == {f"{urlsplit(owner).path[1:]}_ingest"}
    assert run_rinf("tokens", "recover", env=env).returncode == 0
