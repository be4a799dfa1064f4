"""A caller's rights, and the refusals that explain them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from uuid import UUID

from rinf_chassis.http.problems import Problem
from rinf_contracts.rights import Role, Scope

_COUNTRY_PREFIX = re.compile(r"([A-Z]{2})(?:[-_.]|$)")


@dataclass(frozen=True, slots=True)
class Caller:
    user: UUID
    organisation: UUID
    role: Role
    scopes: frozenset[Scope] = frozenset(Scope)
    country: str | None = None
    """The organisation's."""
    datasets: frozenset[str] = frozenset()
    """Those granted to the organisation."""
    dataset_countries: Mapping[str, str | None] = field(default_factory=dict, compare=False)
    """Those that an administrator has set. Filled only for a national registration entity."""
    token: UUID | None = None
    session: UUID | None = None
    expires_at: datetime | None = None

    @property
    def is_administrator(self) -> bool:
        return self.role == Role.ADMINISTRATOR

    def may_see(self, organisation: UUID) -> bool:
        """Whether what is private to an organisation exists for the caller. If not, answer 404."""
        return self.is_administrator or self.organisation == organisation

    def require(self, scope: Scope) -> None:
        if scope not in self.scopes:
            raise forbidden(f"This needs a token with the scope '{scope}'. Use one that has it.")

    def require_administrator(self) -> None:
        if not self.is_administrator:
            raise forbidden(f"Only an administrator may do this, and your role is {self.role}.")
        self.require(Scope.ADMIN)

    def require_writer_of(self, dataset: str) -> None:
        if reason := self._why_not_write(dataset):
            raise forbidden(reason)
        self.require(Scope.WRITE)

    def _why_not_write(self, dataset: str) -> str | None:
        match self.role:
            case Role.ADMINISTRATOR:
                return None
            case Role.INFRASTRUCTURE_MANAGER:
                if dataset in self.datasets:
                    return None
                return (
                    f"The dataset {dataset} is not granted to your organisation. Ask an administrator for it."
                )
            case Role.NATIONAL_REGISTRATION_ENTITY:
                if self.country and country_of(dataset, self.dataset_countries) == self.country:
                    return None
                return (
                    f"The dataset {dataset} is not of your organisation's country ({self.country or 'none'}). "
                    "Begin its name with the country's code and a hyphen, or ask an administrator to set its country."
                )
            case _:
                return f"The role {self.role} writes no datasets. Ask an administrator for another role."


def country_of(dataset: str, settled: Mapping[str, str | None]) -> str | None:
    """As an administrator set it, or else from the name. Never from the data, which the submitter chooses."""
    if dataset in settled:
        return settled[dataset]
    prefix = _COUNTRY_PREFIX.match(dataset)
    return prefix[1] if prefix else None


def unauthenticated(cause: str) -> Problem:
    return Problem(
        401,
        "unauthenticated",
        f"{cause} Send a valid token in the header 'Authorization: Bearer TOKEN', or sign in.",
        headers={"WWW-Authenticate": "Bearer"},
    )


def forbidden(reason: str) -> Problem:
    return Problem(403, "forbidden", reason)
