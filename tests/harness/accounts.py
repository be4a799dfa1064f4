"""Users of a running register, written straight to its database so that no password is hashed."""

import secrets
from dataclasses import dataclass

import httpx

from rinf_chassis.auth import hash_token
from rinf_contracts.rights import Role, Scope
from tests.harness.servers import fetch

_CREATE = """
    WITH organisation AS (
        INSERT INTO ingest.organisations (name, country) VALUES ($1, $2) RETURNING id
    ), granted AS (
        INSERT INTO ingest.grants (organisation_id, dataset) SELECT id, unnest($3::text[]) FROM organisation
    ), member AS (
        INSERT INTO ingest.users (organisation_id, name, email, role)
        SELECT id, 'A tester', $4, $5 FROM organisation RETURNING id, organisation_id
    ), token AS (
        INSERT INTO ingest.tokens (user_id, name, token_hash, scopes, expires_at)
        SELECT id, 'test', $6, $7, now() + interval '365 days' FROM member RETURNING id
    )
    SELECT member.id::text, organisation_id::text, token.id::text FROM member, token
"""


@dataclass(frozen=True)
class Account:
    client: httpx.Client
    token: str
    email: str
    user: str
    organisation: str
    token_id: str


def account(register, role, *, datasets=(), country=None, scopes=None) -> Account:
    """A user in a new organisation, with a token that has every scope unless `scopes` says otherwise."""
    label, token = secrets.token_hex(6), f"rinf_{secrets.token_urlsafe(32)}"
    email = f"{label}@example.org"
    scopes = list(Scope if scopes is None else scopes)
    arguments = f"Organisation {label}", country, list(datasets), email, Role(role), hash_token(token), scopes
    [ids] = sql(register, _CREATE, *arguments)
    return Account(client_of(register, token), token, email, *ids)


def client_of(register, token=None) -> httpx.Client:
    """With cookies of its own, unlike `register.anonymous`."""
    headers = {"Authorization": f"Bearer {token}"} if token else {}
    # The register speaks plain HTTP, and loading the authorities' certificates is slow.
    return httpx.Client(
        base_url=f"{register.url}/api/v1", headers=headers, timeout=120, trust_env=False, verify=False
    )


def sql(register, query, *arguments):
    return fetch(register.database_url, query, *arguments)
