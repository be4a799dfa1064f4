"""A rule, and the decorators that register one."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from rinf_contracts.etcs import BaliseGroup, Direction, Named
from rinf_etcs.rules.context import Survey


class Breach(NamedTuple):
    subject: Named
    message: str
    direction: Direction | None = None


class Missing(NamedTuple):
    """An input without which the rule cannot decide."""

    what: str
    subject: Named | None = None


class Needed(NamedTuple):
    """A group that keeps the rule, and that no better placed one could stand in for."""

    group: BaliseGroup


Outcome = Breach | Missing | Needed
Outcomes = Iterator[Outcome]
Test = Callable[[Survey], Outcomes]
Severity = Literal["error", "warning"]


@dataclass(frozen=True)
class Rule:
    id: str
    clause: str
    severity: Severity
    test: Test
    gives_way: bool
    """It spares a group that another rule needs."""


class Rules(list[Rule]):
    """The rules of one module. A rule's public id is its function's name, with hyphens."""

    def must(self, clause: str) -> Callable[[Test], Test]:
        return self._adding(clause, "error", gives_way=False)

    def should(self, clause: str, *, gives_way: bool = False) -> Callable[[Test], Test]:
        return self._adding(clause, "warning", gives_way=gives_way)

    def _adding(self, clause: str, severity: Severity, *, gives_way: bool) -> Callable[[Test], Test]:
        def add(test: Test) -> Test:
            self.append(Rule(test.__name__.replace("_", "-"), clause, severity, test, gives_way))
            return test

        return add


def mark_needed(survey: Survey, groups: list[BaliseGroup]) -> Outcomes:
    """Of groups that each satisfy a rule, mark one as needed if all lie at a platform or in a tunnel."""
    unwanted = [*survey.layout.platforms, *survey.layout.tunnels]
    if groups and all(any(stretch.covers(group) for stretch in unwanted) for group in groups):
        yield Needed(groups[0])
