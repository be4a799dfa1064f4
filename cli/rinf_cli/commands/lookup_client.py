"""A client that looks up users, organisations and tokens by name, e-mail address or id."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID

from rinf_cli.client import Client, Json, RegisterError


class LookupClient(Client):
    def send(self, method: str, path: str, **fields: object) -> Json:
        body = {name: value for name, value in fields.items() if value is not None}
        response = self.request(method, path, json=body or None)
        return dict(response.json()) if response.content else {}

    def list_all(self, path: str, **query: Any) -> list[Json]:
        return list(self.items(path, **query))

    def user(self, name: str) -> Json:
        return _find_one(self.list_all("/users"), name, "user", "rinf users list")

    def token_owner(self, name: str | None) -> str | None:
        """Return a token owner's id, or None for the caller, who then needs no right to list users."""
        if name is None or _find_all([self.get("/me")], name, ("id", "email")):
            return None
        return str(self.user(name)["id"])

    def access_request(self, name: str) -> Json:
        return _find_one(self.list_all("/access-requests"), name, "request", "rinf users requests")

    def organisation(self, name: str) -> Json:
        return _find_one(self.list_all("/organisations"), name, "organisation", "rinf users organisations")

    def existing_organisation(self, name: str) -> Json | None:
        return next(iter(_find_all(self.list_all("/organisations"), name, ("id", "name"))), None)

    def find_or_create_organisation(self, name: str, country: str | None) -> Json:
        """Find the organisation, or create it if the name is new. An unknown id is an error."""
        country = country and country.upper()
        found = self.organisation(name) if _is_id(name) else self.existing_organisation(name)
        if found and country and found["country"] != country:
            raise RegisterError(
                f"{name!r} exists, with the country {found['country'] or 'unset'}. Leave out --country."
            )
        return found or self.send("POST", "/organisations", name=name, country=country)

    def token_id(self, name: str, user: str | None) -> str:
        if _is_id(name):
            return str(UUID(name))
        tokens = self.list_all("/tokens", user=self.token_owner(user))
        return str(_find_one(tokens, name, "token", "rinf tokens list")["id"])

    def is_administrator(self) -> bool:
        me = self.get("/me")
        return me["role"] == "administrator" and "admin" in me["scopes"]


def _is_id(text: str) -> bool:
    try:
        UUID(text)
    except ValueError:
        return False
    return True


def _find_all(items: list[Json], name: str, fields: Sequence[str]) -> list[Json]:
    """Return the matches on the first field that has any, so that a name cannot shadow another's id or address."""
    wanted = name.strip().lower()
    for field in fields:
        if found := [item for item in items if item.get(field) and item[field].lower() == wanted]:
            return found
    return []


def _find_one(items: list[Json], name: str, kind: str, listing: str) -> Json:
    found = _find_all(items, name, ("id", "email", "name"))
    if not found:
        raise RegisterError(f"There is no {kind} {name!r}. `{listing}` shows them.")
    if len(found) > 1:
        ids = ", ".join(item["id"] for item in found[:5])
        raise RegisterError(f"{len(found)} {kind}s are called {name!r}. Give an id: {ids}.")
    return found[0]
