"""A rule, and the decorators that register one."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from rinf_etcs.rules.context import Survey
from rinf_etcs.rules.outcomes import Outcomes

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
