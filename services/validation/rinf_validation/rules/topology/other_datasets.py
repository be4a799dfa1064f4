"""What the rules see of other datasets, and what a verdict assumes of them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Self, TypeVar

from rinf_contracts.network import ElementKey, Kind
from rinf_contracts.topology.readings import is_iri
from rinf_validation.rules.topology.links import Link

Result = TypeVar("Result")


@dataclass(frozen=True)
class Assumptions:
    """Facts about other datasets without which a submission would not have passed. IDs have no padding."""

    published: set[str] = field(default_factory=set)
    """Points that another dataset publishes."""
    unneeded: set[str] = field(default_factory=set)
    """Points at which no section of another dataset ends."""
    published_links: set[Link] = field(default_factory=set)
    """Elements of the track-level network that another dataset publishes."""
    unused_links: set[Link] = field(default_factory=set)
    """Those to which no other dataset refers."""
    unknown_links: set[Link] = field(default_factory=set)
    """IRIs that the rules asked for in vain. They are no assumption, since they let nothing pass."""

    def __bool__(self) -> bool:
        return bool(self.points or self.published_links or self.unused_links)

    @property
    def points(self) -> set[str]:
        return self.published | self.unneeded

    def hold_in(self, others: "OtherDatasets") -> bool:
        return (
            self.published <= others.points
            and not any(map(others.sections_at, self.unneeded))
            and self.published_links <= others.topology.published
            and self.unused_links.isdisjoint(others.topology.users)
        )


@dataclass(frozen=True)
class ForeignTopology:
    """What is known of other datasets' track-level networks. Only IRIs reach across datasets."""

    published: set[Link] = field(default_factory=set)
    users: dict[Link, list[tuple[str, ElementKey]]] = field(default_factory=dict)
    """For an element: the datasets and the elements in them that refer to it."""


@dataclass(frozen=True)
class OtherDatasets:
    """The elements of other datasets. Each answer that lets a submission pass is noted in `assumptions`."""

    points: frozenset[str] = frozenset()
    sections: list[tuple[str, ElementKey]] = field(default_factory=list)
    """Pairs of a dataset's name and a section in it."""
    assumptions: Assumptions = field(default_factory=Assumptions)
    topology: ForeignTopology = field(default_factory=ForeignTopology)

    @classmethod
    def of(cls, elements: Iterable[tuple[str, ElementKey]]) -> Self:
        listed = list(elements)
        points = (key.identity[0].strip() for _, key in listed if key.kind is Kind.OPERATIONAL_POINT)
        return cls(frozenset(points), [(name, key) for name, key in listed if key.kind is Kind.SECTION])

    def __contains__(self, name: object) -> bool:
        """Return whether another dataset publishes a point with this ID, or the element that a `Link` names."""
        if isinstance(name, Link) and is_iri(name.id):
            is_published = name in self.topology.published
            (self.assumptions.published_links if is_published else self.assumptions.unknown_links).add(name)
            return is_published
        if not (isinstance(name, str) and name in self.points):
            return False
        self.assumptions.published.add(name)
        return True

    def users_of(self, link: Link) -> list[tuple[str, ElementKey]]:
        if link not in self.topology.users and is_iri(link.id):
            self.assumptions.unused_links.add(link)
        return self.topology.users.get(link, [])

    def sections_at(self, point: str) -> list[tuple[str, ElementKey]]:
        found = [(name, key) for name, key in self.sections if point in map(str.strip, key.identity[1:])]
        if not found:
            self.assumptions.unneeded.add(point)
        return found

    def with_assumptions(self, decide: Callable[[], Result]) -> tuple[Result, Assumptions]:
        """Run a job that consults this object, and return the notes too: a worker process makes them in a copy."""
        return decide(), self.assumptions
