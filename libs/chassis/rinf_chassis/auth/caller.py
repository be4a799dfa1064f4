"""A caller's rights, and the 401 and 403 errors that explain them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from uuid import UUID

from rinf_chassis.http.problems import Problem
from rinf_contracts.rights import Role, Scope, WriteLimit

_COUNTRY_PREFIX = re.compile(r"([A-Z]{2})(?:[-_.]|$)")
_UNLIMITED_COLLEAGUE = "Ask a colleague who has no such limit, or an administrator to lift yours."


@dataclass(frozen=True, slots=True)
class Caller:
    user: UUID
    organisation: UUID
    role: Role
    scopes: frozenset[Scope] = frozenset(Scope)
    country: str | None = None
    """The organisation's country."""
    datasets: frozenset[str] = frozenset()
    """The datasets granted to the organisation."""
    dataset_countries: Mapping[str, str | None] = field(default_factory=dict, compare=False)
    """The countries that an administrator has set. Filled only for a national registration entity."""
    token: UUID | None = None
    session: UUID | None = None
    expires_at: datetime | None = None
    limits: frozenset[WriteLimit] = frozenset()
    """The user's and the token's together."""

    @property
    def is_administrator(self) -> bool:
        return self.role == Role.ADMINISTRATOR

    def may_see(self, organisation: UUID) -> bool:
        """Return whether the caller may see the organisation's private data. If not, respond with 404."""
        return self.is_administrator or self.organisation == organisation

    def manages(self, dataset: str) -> bool:
        """Return whether the caller has the right to write the dataset, whatever its token's scopes."""
        return self._write_denial(dataset) is None

    def require(self, scope: Scope) -> None:
        if scope not in self.scopes:
            raise forbidden(f"This needs a token with the scope '{scope}'. Use one that has it.")

    def require_administrator(self) -> None:
        if not self.is_administrator:
            raise forbidden(f"Only an administrator may do this, and your role is {self.role}.")
        self.require(Scope.ADMIN)

    def require_contributor_to(self, dataset: str) -> None:
        """Require the right to write the dataset, however limited. Enough for what publishes nothing."""
        if reason := self._write_denial(dataset):
            raise forbidden(reason)
        self.require(Scope.WRITE)

    def require_updater_of(self, dataset: str) -> None:
        """Require the right to change a part of the dataset without a proposal."""
        self.require_contributor_to(dataset)
        self._refuse_if(WriteLimit.PROPOSE_ONLY, f"and this cannot be proposed. {_UNLIMITED_COLLEAGUE}")

    def require_writer_of(self, dataset: str) -> None:
        """Require the right to write the dataset, with no limit."""
        self.require_updater_of(dataset)
        self._refuse_if(WriteLimit.UPDATES_ONLY, f"and this is not one. {_UNLIMITED_COLLEAGUE}")

    def require_sender_to(self, dataset: str, *, whole: bool, proposed: bool) -> None:
        """Require the right to publish or propose a whole file or a partial update."""
        self.require_contributor_to(dataset)
        if whole:
            self._refuse_if(
                WriteLimit.UPDATES_ONLY,
                "and this is a whole dataset. Send your changes as an update (`rinf update`), "
                "or only check the file with dry_run=true.",
            )
        if not proposed:
            self._refuse_if(
                WriteLimit.PROPOSE_ONLY,
                "and this would publish. Send it with propose=true (--propose), for a colleague to approve.",
            )

    def _refuse_if(self, limit: WriteLimit, advice: str) -> None:
        if limit in self.limits:
            to = "proposing" if limit is WriteLimit.PROPOSE_ONLY else "partial updates"
            who = "Your token or your account" if self.token else "Your account"
            raise Problem(403, "write-limited", f"{who} is limited to {to}, {advice}", limit=limit)

    def _write_denial(self, dataset: str) -> str | None:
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


def country_of(dataset: str, assigned: Mapping[str, str | None]) -> str | None:
    """Return the country set by an administrator, or else the name's prefix. The submitter's data is not trusted."""
    if dataset in assigned:
        return assigned[dataset]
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
