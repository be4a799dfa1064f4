"""The danger point behind each end of authority (3.10.6)."""

from collections.abc import Iterator

from rinf_contracts.etcs import DirectedSpot, LevelCrossing, SignalKind, Spot
from rinf_contracts.etcs.derived import DangerPoint, Hazard
from rinf_etcs.derivations.context import DerivationContext
from rinf_etcs.geometry import SpotIndex
from rinf_etcs.paths import Facing, Path, TrackPosition, position_of, round_mm

# In the clause's order, which decides between two at one place.
_ITEMS: dict[Hazard | None, str] = {
    "fouling_point": "3.10.6 a",
    "switch_toe": "3.10.6 b",
    "derailer": "3.10.6 c",
    "level_crossing": "3.10.6 d",
    "opposing_signal": "3.10.6 e",
    "buffer_stop": "3.10.6 f",
    None: "3.10.6",
}
_INITIAL_SEARCH_M = 2000

_Candidate = tuple[float, Hazard | None, str]


class _Hazards:
    def __init__(self, context: DerivationContext) -> None:
        layout = context.layout
        crossings = [crossing for crossing in layout.level_crossings if crossing.protected]
        bounds = [it for it in layout.signals if it.starts_routes and it.kind is not SignalKind.DISTANT]
        self.geometry = context.geometry
        self.lists: list[tuple[Hazard | None, SpotIndex[Spot], Facing]] = [
            ("derailer", context.spots(layout.derailers), "any"),
            ("level_crossing", context.spots(crossings), "any"),
            ("opposing_signal", context.spots(bounds), "opposite"),
            ("buffer_stop", context.spots(layout.buffer_stops), "any"),
            (None, context.spots(context.main_signals), "same"),
        ]
        # A fouling point or a crossing's edge comes before the place at which its object is found.
        extents = [*(each.fouling_m for each in layout.switches), *(each.width_m for each in crossings)]
        self.margin_m = max(extents, default=0)

    def nearest(self, start: TrackPosition) -> tuple[Path, _Candidate] | None:
        within_m = _INITIAL_SEARCH_M + self.margin_m
        while True:
            path = self.geometry.straight_on(start, within_m)
            first = min(self._on(path), key=lambda each: (each[0], list(_ITEMS).index(each[1])), default=None)
            if path.length_m < within_m - 1 or (first and first[0] <= within_m - self.margin_m):
                return (path, first) if first else None
            within_m *= 4

    def _on(self, path: Path) -> Iterator[_Candidate]:
        for passage in path.switches:
            if passage.facing:
                yield passage.toe_m, "switch_toe", passage.switch.id
            elif passage.toe_m > 0:
                yield max(passage.fouling_m, 0), "fouling_point", passage.switch.id
        for kind, spots, facing in self.lists:
            for distance_m, spot in spots.along(path, facing):
                if isinstance(spot, LevelCrossing):
                    yield max(round_mm(distance_m - spot.width_m / 2), 0), kind, spot.id
                elif kind or distance_m > 0:
                    yield distance_m, kind, spot.id


def danger_points(context: DerivationContext) -> Iterator[DangerPoint]:
    hazards = _Hazards(context)
    for end in context.authority_ends:
        if found := hazards.nearest(position_of(end)):
            yield _danger_point(context, end, *found)
        else:
            missing = "the track behind the end of authority, as far as its danger point"
            context.note_missing("danger_points", "3.10.6", missing, end.id)


def _danger_point(
    context: DerivationContext, end: DirectedSpot, path: Path, nearest: _Candidate
) -> DangerPoint:
    distance_m, kind, formed_by = nearest
    about = context.result_fields(end.id, position_of(end), _ITEMS[kind])
    if kind is None:
        return DangerPoint(**about, kind=None)
    place = context.place(path.position_at(distance_m) or path.end)
    return DangerPoint(**about, kind=kind, formed_by=formed_by, distance_m=distance_m, place=place)
