"""Reads a PostgreSQL URL by libpq's rules. Each parameter is honoured, ignored as harmless, or refused by name.

asyncpg knows only some of libpq's parameters, and sends the others to the server as settings.
"""

import configparser
import os
import ssl
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import SplitResult, parse_qsl, quote, unquote, urlencode, urlsplit

_IGNORED = {
    "client_encoding",  # Always UTF-8, in which asyncpg encodes.
    "fallback_application_name",
    "gssdelegation",
    "keepalives",
    "keepalives_count",
    "keepalives_idle",
    "keepalives_interval",
    "load_balance_hosts",
    "max_protocol_version",
    "sslcompression",
    "sslkeylogfile",
    "tcp_user_timeout",
}
_REFUSED_UNLESS: dict[str, tuple[str, ...]] = {
    "gssencmode": ("disable", "prefer"),
    "hostaddr": (),
    "min_protocol_version": ("3.0",),
    "oauth_client_id": (),
    "oauth_client_secret": (),
    "oauth_issuer": (),
    "oauth_scope": (),
    "replication": ("0", "false", "no", "off"),
    "require_auth": (),
    "requirepeer": (),
    "scram_client_key": (),
    "scram_server_key": (),
    "sslcertmode": ("allow",),
    "sslcrldir": (),
    "sslsni": ("1",),
}
"""What asyncpg cannot do, each with the values that ask for nothing."""

_VARIABLES = {
    "channel_binding": "PGCHANNELBINDING",
    "connect_timeout": "PGCONNECT_TIMEOUT",
    "gssencmode": "PGGSSENCMODE",
    "hostaddr": "PGHOSTADDR",
    "min_protocol_version": "PGMINPROTOCOLVERSION",
    "require_auth": "PGREQUIREAUTH",
    "requirepeer": "PGREQUIREPEER",
    "requiressl": "PGREQUIRESSL",
    "sslcert": "PGSSLCERT",
    "sslcertmode": "PGSSLCERTMODE",
    "sslcrl": "PGSSLCRL",
    "sslcrldir": "PGSSLCRLDIR",
    "sslkey": "PGSSLKEY",
    "sslmode": "PGSSLMODE",
    "sslrootcert": "PGSSLROOTCERT",
    "sslsni": "PGSSLSNI",
}
_FILES = ("sslrootcert", "sslcert", "sslkey", "sslcrl")
_NOT_A_URL = "it is not a valid postgresql:// URL"


class DatabaseSettingError(ConnectionError):
    """The database cannot be used as it is configured, so waiting will not help. The text holds no secret."""


@dataclass(frozen=True)
class ConnectionOptions:
    dsn: str
    """The URL as asyncpg understands it."""
    timeout: float | None
    replaces_channel_binding: bool
    """The server is authenticated by its certificate, because asyncpg has no channel binding."""


def read_url(url: str) -> ConnectionOptions:
    parts, given = _split(url)
    from_environment = {name: value for name, key in _VARIABLES.items() if (value := os.environ.get(key))}
    parameters = from_environment | _read_service(given.pop("service", None)) | given
    for name, harmless in _REFUSED_UNLESS.items():
        if (value := parameters.pop(name, None)) and value not in harmless:
            source = _VARIABLES[name] if value == from_environment.get(name) else name
            allowed = f", or set it to {' or '.join(harmless)}" if harmless else ""
            raise DatabaseSettingError(f"the register cannot honour {source}. Remove it{allowed}")
    timeout = _read_timeout(parameters.pop("connect_timeout", "0"))
    replaces_channel_binding = _replace_channel_binding(parameters)
    _resolve_tls(parameters)
    kept = {name: value for name, value in parameters.items() if name not in _IGNORED}
    return ConnectionOptions(_join(parts, kept), timeout, replaces_channel_binding)


def with_login(url: str, user: str, password: str) -> str:
    """Return the URL of the same database for another account."""
    parts, parameters = _split(url)
    if name := database_name(url):  # It may have been implied by the user's name.
        parts = parts._replace(path=f"/{quote(name, safe='')}")
    login = f"{quote(user, safe='')}:{quote(password, safe='')}"
    kept = {name: value for name, value in parameters.items() if name not in ("user", "password", "passfile")}
    return _join(parts._replace(netloc=f"{login}@{parts.netloc.rpartition('@')[2]}"), kept)


def database_name(url: str) -> str | None:
    parts, given = _split(url)
    parameters = _read_service(given.get("service")) | given
    named = unquote(parts.path.removeprefix("/")) or parameters.get("dbname") or parameters.get("database")
    return named or os.environ.get("PGDATABASE") or unquote(parts.username or "") or parameters.get("user")


def password_of(url: str) -> str | None:
    parts, parameters = _split(url)
    return unquote(parts.password or "") or parameters.get("password") or os.environ.get("PGPASSWORD")


def _split(url: str) -> tuple[SplitResult, dict[str, str]]:
    try:
        parts = urlsplit(url)
        parameters = dict(parse_qsl(parts.query, strict_parsing=True))
    except ValueError:
        raise DatabaseSettingError(_NOT_A_URL) from None  # The cause quotes the URL.
    if parts.scheme not in ("postgresql", "postgres"):
        raise DatabaseSettingError(_NOT_A_URL)
    return parts, parameters


def _join(parts: SplitResult, parameters: dict[str, str]) -> str:
    query = f"?{urlencode(parameters, quote_via=quote)}" if parameters else ""
    return f"{parts.scheme}://{parts.netloc}{parts.path}{query}"


def _read_service(name: str | None) -> dict[str, str]:
    if name is None:
        return {}
    path = os.environ.get("PGSERVICEFILE") or _in_home(".pg_service.conf")
    services = configparser.ConfigParser(interpolation=None, strict=False)
    try:
        services.read(path)
        return dict(services[name])
    except (configparser.Error, KeyError):
        raise DatabaseSettingError(f"cannot read the service {name} from {path}") from None


def _read_timeout(seconds: str) -> float | None:
    try:
        return max(int(seconds), 0) or None
    except ValueError:
        raise DatabaseSettingError("connect_timeout must be a whole number of seconds") from None


def _replace_channel_binding(parameters: dict[str, str]) -> bool:
    """Channel binding keeps out a man in the middle. So does a verified certificate, which takes its place."""
    binding = parameters.pop("channel_binding", "prefer")
    if binding not in ("disable", "prefer", "require"):
        raise DatabaseSettingError("channel_binding must be disable, prefer or require")
    if binding != "require":
        return False
    if parameters.get("sslmode") == "disable":
        raise DatabaseSettingError("channel_binding=require needs TLS, which sslmode=disable forbids")
    parameters["sslmode"] = "verify-full"
    return True


def _resolve_tls(parameters: dict[str, str]) -> None:
    if (alias := parameters.pop("ssl", None)) not in (None, "true"):
        raise DatabaseSettingError("ssl takes only true. Use sslmode")
    mode = parameters.get("sslmode")
    verifies = mode in ("verify-ca", "verify-full")
    if (parameters.pop("requiressl", None) == "1" or alias) and not verifies:
        mode = parameters["sslmode"] = "require"
    if verifies and not os.access(_in_home(".postgresql/root.crt"), os.F_OK):
        parameters.setdefault("sslrootcert", "system")
    if parameters.get("sslrootcert") == "system":
        # Anyone can get some certificate from a public authority, so only the name in it proves anything.
        if parameters.setdefault("sslmode", "verify-full") != "verify-full":
            raise DatabaseSettingError(
                f"sslmode={mode} proves nothing with the system's authorities. "
                "Use sslmode=verify-full, or name your authority's file in sslrootcert"
            )
        parameters["sslrootcert"] = _system_authorities()
    # The files that asyncpg opens in each mode.
    unused = {"disable": _FILES, "allow": ("sslrootcert", "sslcrl"), "prefer": ("sslrootcert", "sslcrl")}
    for name in _FILES:
        if name in parameters and name not in unused.get(parameters.get("sslmode", "prefer"), ()):
            try:
                Path(parameters[name]).open("rb").close()
            except OSError as error:
                raise DatabaseSettingError(
                    f"cannot read {name} {parameters[name]}: {error.strerror}"
                ) from None


def _in_home(name: str) -> str:
    return os.path.expanduser(f"~/{name}")  # noqa: PTH111 - Path raises for a user who has no home.


def _system_authorities() -> str:
    paths = ssl.get_default_verify_paths()
    for path in (paths.cafile, "/etc/ssl/certs/ca-certificates.crt", "/etc/pki/tls/certs/ca-bundle.crt"):
        if path and Path(path).is_file():
            return path
    raise DatabaseSettingError("the system has no file of certificate authorities. Name one in sslrootcert")
