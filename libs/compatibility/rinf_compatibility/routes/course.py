"""A route's stretches, sorted and grouped once for every train that is checked on them."""

from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property
from operator import attrgetter

from rinf_compatibility.check_inputs import Excerpt
from rinf_compatibility.countries import Countries, countries_of
from rinf_compatibility.routes.findings import blank_track
from rinf_compatibility.routes.stretches import PointStretch, RouteStretch, SectionStretch

_OF_EVERY_POINT = ("point", "tracks", "beside", "id", "name", "km", "place")
_particulars = attrgetter(*(name for name in PointStretch.__struct_fields__ if name not in _OF_EVERY_POINT))


class Course:
    def __init__(self, stretches: Sequence[RouteStretch]) -> None:
        self.stretches = stretches
        self.sections = [stretch for stretch in stretches if isinstance(stretch, SectionStretch)]
        self.points = [stretch for stretch in stretches if isinstance(stretch, PointStretch)]
        self.countries = list(_countries(self.points))
        """One item for each point."""
        self.first_alike: list[int] = []
        """For each point, the index of the first that any train meets in the same way. That may be its own."""
        self.distinct_points: dict[int, Hashable | None] = {}
        """Those first indexes. Where the point is only passed, with all that its findings depend on."""
        firsts: dict[Hashable, int] = {}
        for index, (point, country) in enumerate(zip(self.points, self.countries, strict=True)):
            key = (country, *point.tracks) if _is_only_passed(point) else None
            self.first_alike.append(first := index if key is None else firsts.setdefault(key, index))
            if first == index:
                self.distinct_points[index] = key

    @cached_property
    def excerpts(self) -> list[tuple[Excerpt, str | None]]:
        """The distinct excerpts, with their countries, of the sections on which one whole track is checked."""
        tracks = dict.fromkeys(
            (section.track or blank_track(), country)
            for section in self.sections
            if section.used is None and not section.link
            for country in section_countries(section)
        )
        return list(dict.fromkeys((each, country) for track, country in tracks for each in track.excerpts))

    @cached_property
    def crossed(self) -> list[tuple[str | None, bool]]:
        """The distinct countries of the sections, each with whether the section is a link."""
        pairs = ((country, each.link) for each in self.sections for country in section_countries(each))
        return list(dict.fromkeys(pairs))

    @cached_property
    def on_elements(self) -> list[SectionStretch]:
        """The sections that `excerpts` leaves out, other than links that are passed unchecked."""
        return [section for section in self.sections if section.used is not None]


def section_countries(section: SectionStretch) -> Countries:
    return (section.country,) if section.country else countries_of(section.from_id, section.to_id)


def _countries(points: Sequence[PointStretch]) -> Iterator[str | None]:
    """Yield the country of each point. A border point is described by the manager of the section before it."""
    named = [countries_of(point.id)[0] for point in points]
    country = next(filter(None, named), None)
    for own in named:
        country = own or country
        yield country


def _is_only_passed(point: PointStretch) -> bool:
    return point.reversal_room_m is None and not any(_particulars(point))
