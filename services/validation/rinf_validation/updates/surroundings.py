"""Which elements an update's findings depend on, and which of them have yet to be loaded."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from rinf_contracts.network import REFERENCE_TAG, TOPOLOGY_KINDS, ElementKey, Kind, Part
from rinf_contracts.topology.readings import is_iri
from rinf_contracts.values import joined, validity
from rinf_topology.elements import LinearElement, NetRelation
from rinf_validation.datasets.id_matching import loose_id
from rinf_validation.datasets.working_copy import WorkingCopy, point_ids
from rinf_validation.rules.topology.links import Link, link_to, links_in
from rinf_validation.updates.connectivity import concerned, lines_of, relinked


@dataclass(frozen=True)
class Scope:
    """A part of a dataset."""

    elements: set[Link] = field(default_factory=set)
    users: set[Link] = field(default_factory=set)
    """All that refers to these elements."""
    relations: set[Link] = field(default_factory=set)
    """The net relations at these linear elements."""
    points: set[str] = field(default_factory=set)
    """The points with these loose IDs, their sections, and the far ends of those."""
    lines: set[str] = field(default_factory=set)
    """The sections of the lines with these loose IDs, and their ends."""

    def __bool__(self) -> bool:
        return any((self.elements, self.users, self.relations, self.points, self.lines))

    def __or__(self, other: "Scope") -> "Scope":
        return Scope(
            *(own | others for own, others in zip(vars(self).values(), vars(other).values(), strict=True))
        )

    def __sub__(self, other: "Scope") -> "Scope":
        return Scope(
            *(own - others for own, others in zip(vars(self).values(), vars(other).values(), strict=True))
        )


class NotLoadedError(Exception):
    """The checks need more of the dataset, which shows only once the changes are made."""

    def __init__(self, missing: Scope) -> None:
        super().__init__()
        self.missing = missing


class Surroundings:
    """The elements to check after an update, and those that the checks read. Complete once `scope` is loaded."""

    def __init__(self, copy: WorkingCopy, changed: list[ElementKey]) -> None:
        self._copy = copy
        self._links: dict[ElementKey, set[Link]] = {}
        touched = {link for key in changed for link in self._touched_by(key)}
        affected = [key for link in touched for key in copy.named(link)] + self._users(touched)
        moved = [key for key in changed if _placing(copy.before(key)) != _placing(copy[key])]
        self.changes_ways = bool(moved) or any(link.kind is Kind.LINEAR_ELEMENT for link in touched)
        """Whether the ways over the linear elements may have changed."""
        linking = relinked(copy, changed)
        self.changes_links = bool(linking)
        """Whether a gap in a line or an unconnected point may have come or gone."""
        affected += concerned(copy, linking) if linking else ()
        if self.changes_ways:
            affected += [*moved, *self._ends([*moved, *affected])]
        self.checked = dict.fromkeys([*changed, *sorted(affected), *self._sections_at([*changed, *affected])])
        ends = self._ends(self.checked)
        neighbours = [*ends, *self._sections_at(ends)] if self.changes_ways else []
        used = {link for key in (*self.checked, *neighbours) for link in self._links_of(key)}
        linear = {link for link in used | touched if link.kind is Kind.LINEAR_ELEMENT}
        new = (link for key in changed if key not in copy.stored and (link := link_to(key)))
        used.update(Link(kind, link.id) for link in new if is_iri(link.id) for kind in TOPOLOGY_KINDS)
        named = [key for link in used for key in copy.named(link)]
        around = dict.fromkeys([*ends, *neighbours, *sorted(named), *self._users(linear, Kind.NET_RELATION)])
        self.around = [key for key in around if key not in self.checked]
        points = {loose_id(id) for key in (*affected, *neighbours) for id in point_ids(key)}
        points &= {loose_id(id) for key in self.checked for id in point_ids(key)}
        points.update(loose_id(id) for key in linking for id in point_ids(key))
        lines = lines_of(self.checked) if linking else set()
        self.scope = Scope(used | touched, touched, linear, points, lines)

    def _touched_by(self, key: ElementKey) -> Iterator[Link]:
        """Yield the elements whose users a change may concern."""
        link = link_to(key)
        if link and _essentials(self._copy.before(key)) != _essentials(self._copy[key]):
            yield from self._links_of(key) if key.kind is Kind.NET_RELATION else [link]

    def _links_of(self, key: ElementKey) -> set[Link]:
        if key not in self._links:
            before, after = self._copy.before(key), self._copy[key]
            self._links[key] = links_in(before if before is after else [*before, *after])
        return self._links[key]

    def _users(self, links: set[Link], kind: Kind | None = None) -> list[ElementKey]:
        keys = (key for key in self._copy.keys() if kind in (None, key.kind)) if links else ()  # noqa: SIM118
        return sorted(key for key in keys if not links.isdisjoint(self._links_of(key)))

    def _ends(self, keys: Iterable[ElementKey]) -> list[ElementKey]:
        ids = dict.fromkeys(id for key in keys for id in point_ids(key))
        return [end for id in ids for end in self._copy.at_point(id, Kind.OPERATIONAL_POINT)]

    def _sections_at(self, keys: Iterable[ElementKey]) -> list[ElementKey]:
        ids = dict.fromkeys(key.identity[0] for key in keys if key.kind is Kind.OPERATIONAL_POINT)
        return [section for id in ids for section in self._copy.at_point(id, Kind.SECTION)]


def _essentials(descriptions: list[Part]) -> object:
    """Return what the findings of other elements may depend on."""
    match descriptions[0].kind if descriptions else None:
        case Kind.LINEAR_ELEMENT:
            return set(map(LinearElement.of, descriptions))
        case Kind.NET_RELATION:
            return set(map(NetRelation.of, descriptions))
        case Kind.KILOMETRE_POST | Kind.POSITIONING_SYSTEM:
            return joined(map(validity, descriptions))
    return None


def _placing(descriptions: list[Part]) -> set[object]:
    """Return what the ways between points depend on: where a point, a section and their tracks lie, and how far."""
    return {
        (part.kind, part.identity(), entry.value, description.value("SOLLength"))
        for description in descriptions
        if description.kind in (Kind.OPERATIONAL_POINT, Kind.SECTION)
        for part in (description, *description.parts)
        for entry in part.entries
        if entry.tag == REFERENCE_TAG
    }
