"""What the rules see of other datasets, and what a verdict assumes of them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Self, TypeVar

from rinf_contracts.network import ElementKey, Kind

Result = TypeVar("Result")


@dataclass(frozen=True)
class Assumptions:
    """Facts about other datasets without which a submission would not have passed. IDs have no padding."""

    published: set[str] = field(default_factory=set)
    """Points that another dataset publishes."""
    unneeded: set[str] = field(default_factory=set)
    """Points at which no section of another dataset ends."""

    @property
    def points(self) -> set[str]:
        return self.published | self.unneeded

    def hold_in(self, others: "OtherDatasets") -> bool:
        return self.published <= others.points and not any(map(others.sections_at, self.unneeded))


@dataclass(frozen=True)
class OtherDatasets:
    """Points and sections of other datasets. Each answer that lets a submission pass is noted in `assumptions`."""

    points: frozenset[str] = frozenset()
    sections: list[tuple[str, ElementKey]] = field(default_factory=list)
    """Pairs of a dataset's name and a section in it."""
    assumptions: Assumptions = field(default_factory=Assumptions)

    @classmethod
    def of(cls, elements: Iterable[tuple[str, ElementKey]]) -> Self:
        listed = list(elements)
        points = (key.identity[0].strip() for _, key in listed if key.kind is Kind.OPERATIONAL_POINT)
        return cls(frozenset(points), [(name, key) for name, key in listed if key.kind is Kind.SECTION])

    def __contains__(self, point: object) -> bool:
        if not (isinstance(point, str) and point in self.points):
            return False
        self.assumptions.published.add(point)
        return True

    def sections_at(self, point: str) -> list[tuple[str, ElementKey]]:
        found = [(name, key) for name, key in self.sections if point in map(str.strip, key.identity[1:])]
        if not found:
            self.assumptions.unneeded.add(point)
        return found

    def with_assumptions(self, decide: Callable[[], Result]) -> tuple[Result, Assumptions]:
        """Run a job that consults this object, and return the notes too: a worker process makes them in a copy."""
        return decide(), self.assumptions
