"""Which stretches of the linear elements each operational point and each section covers."""

from collections import defaultdict
from dataclasses import dataclass, field

from rinf_contracts.network import Kind
from rinf_contracts.values import Period
from rinf_topology.network import Stretch
from rinf_validation.rules.topology.outline import NetworkOutline, SectionOutline
from rinf_validation.rules.track_level.outline import Placement, TrackOutline

_IN_POINT = (Kind.OPERATIONAL_POINT, Kind.POINT_TRACK, Kind.SIDING)
_MAX_DESCRIPTIONS = 20


@dataclass(slots=True, eq=False)
class SectionCoverage:
    section: SectionOutline
    tracks: list[Placement] = field(default_factory=list)
    """Those that lie on linear elements."""
    is_reported: bool = False
    """A section gets one finding at most, for its likeliest cause."""

    @property
    def metres(self) -> float | None:
        length = self.section.length
        return length * 1000 if length and length > 0 else None

    @property
    def stretches(self) -> list[Stretch]:
        return [stretch for track in self.tracks for stretch in track.stretches]


class Coverage:
    """Of the points and sections that are valid on some day of the period."""

    def __init__(self, network: NetworkOutline, outline: TrackOutline, period: Period) -> None:
        self.sections = [SectionCoverage(each) for each in network.sections if each.period.overlaps(period)]
        self.points: dict[str, list[Placement]] = defaultdict(list)
        """The placements of a point, its tracks and its sidings, by its ID without padding."""
        descriptions: dict[tuple[str, ...], list[SectionCoverage]] = defaultdict(list)
        for each in self.sections:
            descriptions[each.section.identity].append(each)
        for placement in outline.placements:
            site = placement.site
            if not (placement.stretches and site.period.overlaps(period)):
                continue
            if placement.kind in _IN_POINT:
                self.points[site.identity[0].strip()].append(placement)
            elif placement.kind is Kind.SECTION_TRACK:
                for each in descriptions[site.identity][-_MAX_DESCRIPTIONS:]:
                    if each.section.period.overlaps(site.period):
                        each.tracks.append(placement)
        self.stretches = {
            id: list({stretch: None for each in placements for stretch in each.stretches})
            for id, placements in self.points.items()
        }
        """Of each point."""
