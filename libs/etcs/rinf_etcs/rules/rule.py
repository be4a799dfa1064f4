"""A rule, its possible outcomes, and the decorators that register one."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Literal, NamedTuple

from rinf_contracts.etcs import BaliseGroup, Direction, Named
from rinf_etcs.rules.context import RuleContext


class Breach(NamedTuple):
    subject: Named
    message: str
    direction: Direction | None = None


class Missing(NamedTuple):
    """An input without which the rule cannot decide."""

    what: str
    subject: Named | None = None


class NeededGroup(NamedTuple):
    """A group that satisfies a rule, and that no better placed group could replace."""

    group: BaliseGroup


Outcome = Breach | Missing | NeededGroup
Outcomes = Iterator[Outcome]
RuleFunction = Callable[[RuleContext], Outcomes]
Severity = Literal["error", "warning"]


@dataclass(frozen=True)
class LayoutRule:
    id: str
    clause: str
    severity: Severity
    test: RuleFunction
    waivable: bool
    """Whether the rule is waived for a group that another rule needs."""


class RuleList(list[LayoutRule]):
    """The rules of one module. A rule's public id is its function's name, with hyphens."""

    def must(self, clause: str) -> Callable[[RuleFunction], RuleFunction]:
        return partial(self._register, clause, "error", False)

    def should(self, clause: str, *, waivable: bool = False) -> Callable[[RuleFunction], RuleFunction]:
        return partial(self._register, clause, "warning", waivable)

    def _register(self, clause: str, severity: Severity, waivable: bool, test: RuleFunction) -> RuleFunction:
        self.append(LayoutRule(test.__name__.replace("_", "-"), clause, severity, test, waivable))
        return test


def mark_needed(context: RuleContext, groups: list[BaliseGroup]) -> Outcomes:
    """Of groups that each satisfy a rule, mark one as needed if all lie at a platform or in a tunnel."""
    unwanted = [*context.layout.platforms, *context.layout.tunnels]
    if groups and all(any(stretch.covers(group) for stretch in unwanted) for group in groups):
        yield NeededGroup(groups[0])
