"""Finds users, organisations and the like by what a person calls them."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID

from rinf_cli.client import Client, Json, RegisterError


class Directory(Client):
    def send(self, method: str, path: str, **fields: object) -> Json:
        body = {name: value for name, value in fields.items() if value is not None}
        response = self.request(method, path, json=body or None)
        return dict(response.json()) if response.content else {}

    def everything(self, path: str, **query: Any) -> list[Json]:
        page = self.get(path, limit=10_000, **query)
        items: list[Json] = page["items"]
        while page["next"]:
            page = self.request("GET", page["next"].removeprefix("/api/v1")).json()
            items += page["items"]
        return items

    def user(self, named: str) -> Json:
        return the_one(self.everything("/users"), named, "user", "rinf users list")

    def holder(self, named: str | None) -> str | None:
        """The id of a token's user. None is the caller, who needs no right to list users."""
        if named is None or matching([self.get("/me")], named, ("id", "email")):
            return None
        return str(self.user(named)["id"])

    def access_request(self, named: str) -> Json:
        return the_one(self.everything("/access-requests"), named, "request", "rinf users requests")

    def organisation(self, named: str) -> Json:
        return the_one(self.everything("/organisations"), named, "organisation", "rinf users organisations")

    def existing_organisation(self, named: str) -> Json | None:
        return next(iter(matching(self.everything("/organisations"), named, ("id", "name"))), None)

    def organisation_to_join(self, named: str, country: str | None) -> Json:
        """Created if the name is new. An id that is unknown is a mistake."""
        country = country and country.upper()
        found = self.organisation(named) if _is_id(named) else self.existing_organisation(named)
        if found and country and found["country"] != country:
            raise RegisterError(
                f"{named!r} exists, with the country {found['country'] or 'unset'}. Leave out --country."
            )
        return found or self.send("POST", "/organisations", name=named, country=country)

    def token_id(self, named: str, user: str | None) -> str:
        if _is_id(named):
            return str(UUID(named))
        held = self.everything("/tokens", user=self.holder(user))
        return str(the_one(held, named, "token", "rinf tokens list")["id"])

    def administers(self) -> bool:
        me = self.get("/me")
        return me["role"] == "administrator" and "admin" in me["scopes"]


def _is_id(text: str) -> bool:
    try:
        UUID(text)
    except ValueError:
        return False
    return True


def matching(items: list[Json], named: str, fields: Sequence[str]) -> list[Json]:
    """By the first field that matches, so that nobody's name can stand in for another's id or address."""
    wanted = named.strip().lower()
    for field in fields:
        if found := [item for item in items if item.get(field) and item[field].lower() == wanted]:
            return found
    return []


def the_one(items: list[Json], named: str, kind: str, listing: str) -> Json:
    found = matching(items, named, ("id", "email", "name"))
    if not found:
        raise RegisterError(f"There is no {kind} {named!r}. `{listing}` shows them.")
    if len(found) > 1:
        ids = ", ".join(item["id"] for item in found[:5])
        raise RegisterError(f"{len(found)} {kind}s are called {named!r}. Give an id: {ids}.")
    return found[0]
