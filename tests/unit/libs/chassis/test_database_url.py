from urllib.parse import parse_qsl, urlsplit

import pytest

from rinf_chassis.db.roles.grants import role_name
from rinf_chassis.db.url import DatabaseSettingError, read_url, with_login
from tests.harness.paths import ROOT

URL = "postgresql://rinf:hush@db.example.org/rinf"


@pytest.fixture(autouse=True)
def authorities(monkeypatch, tmp_path):
    (file := tmp_path / "system.pem").touch()
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("SSL_CERT_FILE", str(file))
    return str(file)


def passed_on(query):
    return dict(parse_qsl(urlsplit(read_url(f"{URL}?{query}").dsn).query))


@pytest.mark.parametrize(
    "query", ["sslmode=verify-full", "sslrootcert=system", "sslmode=require&channel_binding=require"]
)
def test_the_system_vouches_for_a_server_where_no_authority_is_named(query, authorities):
    assert passed_on(query) == {"sslmode": "verify-full", "sslrootcert": authorities}


def test_the_users_own_authority_comes_before_the_systems(tmp_path):
    (tmp_path / ".postgresql").mkdir()
    (tmp_path / ".postgresql/root.crt").touch()
    assert passed_on("sslmode=verify-full") == {"sslmode": "verify-full"}


@pytest.mark.parametrize("query", ["ssl=true", "requiressl=1", "sslmode=prefer&ssl=true"])
def test_older_ways_to_demand_tls_are_honoured(query):
    assert passed_on(query) == {"sslmode": "require"}


def test_harmless_parameters_are_dropped_and_the_servers_settings_stay():
    harmless = "keepalives=1&gssencmode=disable&channel_binding=prefer&client_encoding=LATIN1&sslsni=1"
    query = f"{harmless}&connect_timeout=4&options=-c%20work_mem%3D8MB&statement_timeout=0"
    assert passed_on(query) == {"options": "-c work_mem=8MB", "statement_timeout": "0"}
    assert read_url(f"{URL}?{query}").timeout == 4


@pytest.mark.parametrize(
    ("query", "named"),
    [
        ("require_auth=scram-sha-256", "require_auth"),
        ("gssencmode=require", "gssencmode"),
        ("hostaddr=192.0.2.1", "hostaddr"),
        ("sslcertmode=require", "sslcertmode"),
        ("oauth_client_secret=hush", "oauth_client_secret"),
        ("connect_timeout=soon", "connect_timeout"),
        ("channel_binding=yes", "channel_binding"),
        ("channel_binding=require&sslmode=disable", "needs TLS"),
        ("sslmode=require&sslrootcert=system", "sslmode=require proves nothing"),
        ("sslmode=verify-ca", "sslmode=verify-ca proves nothing"),
        ("sslmode=verify-full&sslrootcert=/missing.pem", "cannot read sslrootcert /missing.pem"),
        ("sslcert=/missing.pem", "cannot read sslcert"),
        ("service=unknown", "the service unknown"),
        ("hush", "not a valid"),
    ],
)
def test_what_cannot_be_honoured_is_refused_by_name_without_the_password(query, named):
    with pytest.raises(DatabaseSettingError, match=named) as refusal:
        read_url(f"{URL}?{query}")
    assert "hush" not in str(refusal.value)


def test_demands_in_the_environment_and_in_a_service_file_count_too(monkeypatch, tmp_path):
    (tmp_path / ".pg_service.conf").write_text("[register]\nchannel_binding=require\n")
    assert passed_on("service=register")["sslmode"] == "verify-full"
    monkeypatch.setenv("PGGSSENCMODE", "require")
    assert passed_on("gssencmode=disable") == {}
    with pytest.raises(DatabaseSettingError, match="PGGSSENCMODE"):
        read_url(URL)


@pytest.mark.parametrize(
    ("url", "expected"),
    [
        (f"{URL}?sslmode=require", "postgresql://a:b%40%2F@db.example.org/rinf?sslmode=require"),
        ("postgres://owner@one:1,two:2", "postgres://a:b%40%2F@one:1,two:2/owner"),
        ("postgresql:///rinf?host=/run&user=x&password=hush", "postgresql://a:b%40%2F@/rinf?host=%2Frun"),
    ],
)
def test_another_account_reaches_the_same_database_without_the_old_password(url, expected):
    assert with_login(url, "a", "b@/") == expected


def test_each_database_has_roles_of_its_own_that_need_no_quotes():
    databases = ["rinf", "Rinf", "rinf-eu", 'a"b', "pg", "pg_x", "x" * 48, "x" * 62, "x" * 63]
    names = [role_name(database, "validation") for database in databases]
    assert names[0] == "rinf_validation" and len(set(names)) == len(names)
    assert all(name.isidentifier() and name.islower() and len(name) <= 63 for name in names)
    assert not any(name.startswith("pg_") for name in names)


def test_only_the_chassis_hands_a_url_to_the_driver():
    files = (file for folder in ("cli", "libs", "services") for file in (ROOT / folder).rglob("*.py"))
    assert [file.name for file in files if b"asyncpg.connect(" in file.read_bytes()] == ["connection.py"]
