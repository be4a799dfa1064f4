"""The tracks of points and sections, and their parts with the parameters of each period."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import pairwise

from msgspec.structs import replace

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.catalogue.composites import Gradient, GradientProfile, figure
from rinf_contracts.network import Entry, Kind, same_content
from rinf_contracts.values import Period
from rinf_railml.node import Node
from rinf_railml.parameters.equipment import TrackValue, equipment
from rinf_railml.parameters.profiles import Profile, gradient_profile, speed_profile
from rinf_railml.parameters.statements import Statements
from rinf_railml.parts import PartBuilder, entry_of
from rinf_railml.topology.elements import stated_length
from rinf_railml.topology.locations import Locator
from rinf_railml.topology.references import References
from rinf_topology.network import Stretch

_DIRECTION_CODES = {True: "10", False: "20", None: "30"}
_SETS = {"ECS_SystemType": "1", "ECS_VoltFreq": "1", "ECS_MaxTrainCurrent": "1"}
"""These belong together. A track has one supply at most, since one that changes is left unknown."""
_SET_FOR_EACH_VALUE = ("CPE_Level", "CTD_DetectionSystem")


@dataclass(slots=True, eq=False)
class Track:
    kind: Kind
    node: Node
    """The `track` that it is most of, or else its net element or line."""
    stretches: list[Stretch]
    period: Period
    is_main: bool
    manager: str | None = None
    one_way: bool | None = None
    """Its only normal running direction: along the stretches, or against them."""
    is_placed: bool = True
    id: str = ""
    held: list[PartBuilder] = field(default_factory=list)


def name_tracks(tracks: list[Track]) -> None:
    """Give the tracks of one point or section their names as IDs, or their `id` where names are shared."""
    names = {track: track.node.name() if track.node.tag == "track" else None for track in tracks}
    uses = Counter([*names.values(), *(track.node.id for track in tracks)])
    taken: Counter[str] = Counter()
    for track, name in names.items():
        id = name if name and uses[name] == 1 else track.node.id
        taken[id] += 1
        track.id = id if taken[id] == 1 else f"{id} ({taken[id]})"


@dataclass(frozen=True)
class TrackWriter:
    locator: Locator
    references: References
    statements: Statements

    def parts(self, track: Track) -> list[PartBuilder]:
        """Return a part for each period in which the track's values stay the same."""
        parts: list[PartBuilder] = []
        for period in self._periods(track):
            built = self._part(track, period)
            before = parts[-1].part if parts else None
            if before and same_content([before], [replace(before, entries=built.part.entries)]):
                before.valid_until = built.part.valid_until
            else:
                parts.append(built)
        return parts

    def _periods(self, track: Track) -> Iterator[Period]:
        starts = {track.period.first}
        for claims in self.statements.all():
            for first, last in {claim.period for claim in claims.on(track.stretches)}:
                starts |= {first, last if last == date.max else last + timedelta(1)}
        days = sorted(day for day in starts if track.period.covers(day) and day != date.max)
        yield from (Period(first, following - timedelta(1)) for first, following in pairwise(days))
        yield Period(days[-1], track.period.last) if days else track.period

    def _part(self, track: Track, period: Period) -> PartBuilder:
        if track.kind is Kind.SECTION_TRACK:
            direction = _DIRECTION_CODES[track.one_way]
            built = PartBuilder(track.kind, track.node.line, period, id=track.id, direction=direction)
        else:
            built = PartBuilder(track.kind, track.node.line, period, id=track.id, manager=track.manager)
        if track.kind is Kind.SIDING:
            usable = [each for each in track.node.find("length") if each.peek("type") == "operational"]
            built.parameter("IPP_Length", stated_length(track.node, "operational") if usable else None)
        for value in equipment(self.statements, track.stretches, period, is_main=track.is_main):
            self._add(built, track, value)
        speeds = speed_profile(
            self.statements, track.stretches, period, is_main=track.is_main, one_way=track.one_way
        )
        if speeds and self._is_whole(track, "IPP_MaxSpeed", speeds):
            built.add(self._speed_entry(track, speeds), speeds.line)
        gradients = gradient_profile(self.statements, track.stretches, period)
        if gradients and self._is_whole(track, "ILL_GradProfile", gradients):
            steps = tuple(Gradient(value, self._km(stretch)) for stretch, value in gradients.steps)
            built.parameter("ILL_GradProfile", GradientProfile(steps).as_submitted(), gradients.line)
        for inner in track.held:
            built.hold(inner)
        return built.refer(self.references.along(track.stretches) if track.is_placed else ())

    def _add(self, built: PartBuilder, track: Track, found: TrackValue) -> None:
        for number, value in enumerate(found.values, 1):
            set = str(number) if found.name in _SET_FOR_EACH_VALUE else _SETS.get(found.name)
            built.add(entry_of(track.kind, found.name, value, set), found.line)
        if found.is_narrowed:
            outcome = "the most restrictive value is taken" if found.values else "it is left unknown"
            self._remark(track, found.name, f"changes along it or covers only a part, so {outcome}")

    def _is_whole(self, track: Track, name: str, profile: Profile) -> bool:
        if not profile.steps:
            self._remark(track, name, "covers only a part of it or one direction, so it is left unknown")
        return bool(profile.steps)

    def _remark(self, track: Track, name: str, what: str) -> None:
        parameter = load_catalogue().find(name, Kind.SECTION_TRACK)[0]
        self.locator.document.omit(
            track.node, f"'{parameter.name}' {what}.", f"The track's ID is {track.id[:80]}."
        )

    def _speed_entry(self, track: Track, speeds: Profile) -> Entry:
        changes = []
        for stretch, speed in speeds.steps[1:]:
            where = () if (km := self._km(stretch)) is None else (("Kilometer", figure(km)),)
            changes.append(Entry(tag="LocationPoint", value=figure(speed), attributes=where))
        return replace(entry_of(track.kind, "IPP_MaxSpeed", speeds.steps[0][1]), children=tuple(changes))

    def _km(self, stretch: Stretch) -> float | None:
        measure = self.locator.measure_at(stretch.element, stretch.start)
        return round(measure[1] / 1000, 3) if measure else None
