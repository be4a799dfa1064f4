"""The few facts of the track-level network that the rules across elements need, so that the rest can be freed."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from rinf_contracts.findings import Occurrence
from rinf_contracts.network import Kind
from rinf_contracts.topology import fields
from rinf_contracts.topology.references import NetReference, references_of
from rinf_contracts.values import Period, validity
from rinf_topology.elements import LinearElement, NetRelation, text_of
from rinf_topology.geometry import Coordinates
from rinf_topology.network import Stretch
from rinf_validation.rules.context import REFERENCES, PartContext
from rinf_validation.rules.topology.links import Link, field_links, reference_links

TRACK_KINDS = (Kind.SECTION_TRACK, Kind.POINT_TRACK, Kind.SIDING)
_MAX_DESCRIPTIONS = 20
_MAX_SHOWN = 200


class Site(NamedTuple):
    """Where a part is described, and the days on which it and its holders are valid."""

    label: str
    identity: tuple[str, ...]
    line: int | None
    period: Period

    def occurrence(
        self, parameter: str | None = None, value: str | None = None, detail: str | None = None
    ) -> Occurrence:
        return Occurrence(
            self.label, parameter, value and value[:_MAX_SHOWN], self.line, detail, self.identity
        )


class ElementOutline(NamedTuple):
    site: Site
    length: float | None
    is_measured: bool
    """Whether the length is only that of the geometry."""
    ends: tuple[Coordinates, Coordinates] | None
    """The origin, then the other end."""


@dataclass(slots=True, eq=False)
class Placement:
    """A part with its net references."""

    kind: Kind
    site: Site
    references: list[NetReference]
    stretches: list[Stretch] = field(default_factory=list)
    """What it covers, once the references are checked."""
    length: float | None = None
    """The length of that in metres, if every reference is sound."""


class TrackOutline:
    def __init__(self) -> None:
        self.periods: dict[Link, list[Period]] = defaultdict(list)
        """Of each element that others can name."""
        self.elements: dict[str, list[ElementOutline]] = defaultdict(list)
        self.relations: list[tuple[NetRelation, Site]] = []
        self.placements: list[Placement] = []
        self._field_links: list[tuple[Site, str, Link]] = []

    def add(self, context: PartContext, linear: LinearElement | None = None) -> None:
        """Note one part. A linear element comes with its reading, since parsing a geometry is slow."""
        part = context.part
        site = _site(context)
        if part.kind in (Kind.LINEAR_ELEMENT, Kind.KILOMETRE_POST, Kind.POSITIONING_SYSTEM):
            self.periods[Link(part.kind, text_of(part, fields.ID) or "")].append(site.period)
        if linear:
            ends = (linear.course[0], linear.course[-1]) if linear.course else None
            is_measured = text_of(part, fields.LENGTH) is None
            self.elements[linear.id].append(ElementOutline(site, linear.length_m, is_measured, ends))
        elif part.kind is Kind.NET_RELATION and (relation := NetRelation.of(part)):
            self.relations.append((relation, site))
        self._field_links += ((site, each.key, link) for each, link in field_links(part))
        if references := references_of(part):
            self.placements.append(Placement(part.kind, site, references))

    def links(self) -> Iterator[tuple[Site, str, Link]]:
        """Yield each name that a part gives, with the part and the field."""
        yield from self._field_links
        for placement in self.placements:
            links = dict.fromkeys(link for each in placement.references for link in reference_links(each))
            yield from ((placement.site, REFERENCES, link) for link in links)

    def during(self, id: str, period: Period) -> list[ElementOutline]:
        """Return the descriptions of a linear element in a period. Bounded, since a file may have thousands."""
        descriptions = self.elements.get(id, [])[-_MAX_DESCRIPTIONS:]
        return [each for each in descriptions if each.site.period.overlaps(period)]


def _site(context: PartContext) -> Site:
    period, holder = validity(context.part), context.parent
    while holder:
        period, holder = period.within(validity(holder.part)), holder.parent
    return Site(context.label, context.identity, context.located.line(context.part), period)
