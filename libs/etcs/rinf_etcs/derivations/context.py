"""What all derivations look up in a layout, and their record of what it lacks."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, Generic

from rinf_contracts.etcs import DirectedSpot, Layout
from rinf_contracts.etcs.derived import NotDerived, TrackExtent, TrackPlace
from rinf_etcs.geometry import Geometry, Path, Position
from rinf_etcs.paths import Facing, S


class ByTrack(Generic[S]):
    """Keeps a search along a short path from reading every object of a long line."""

    def __init__(self, spots: Iterable[S]) -> None:
        self.on: dict[str, list[S]] = defaultdict(list)
        for spot in spots:
            self.on[spot.track].append(spot)

    def along(self, path: Path, facing: Facing = "any") -> list[tuple[float, S]]:
        tracks = dict.fromkeys(leg.track for leg in path.legs)
        return path.find([spot for track in tracks for spot in self.on[track]], facing)


class Survey:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.geometry = Geometry(layout)
        self.switches = ByTrack(layout.switches)
        signals = [signal for signal in layout.signals if signal.is_main and signal.ends_routes]
        self.authority_ends: list[DirectedSpot] = [*signals, *layout.ends_of_authority]
        self._lacking: dict[tuple[str, str, str], dict[str, None]] = defaultdict(dict)

    def lacks(self, derivation: str, clause: str, missing: str, *subjects: str) -> None:
        self._lacking[derivation, clause, missing].update(dict.fromkeys(subjects))

    def not_derived(self) -> list[NotDerived]:
        return [
            NotDerived(derivation=derivation, clause=clause, missing=missing, subjects=list(subjects))
            for (derivation, clause, missing), subjects in self._lacking.items()
        ]

    def place(self, position: Position) -> TrackPlace:
        return TrackPlace(**position._asdict(), km=self.geometry.km_at(position.track, position.at_m))

    def about(self, subject: str, position: Position, clause: str) -> dict[str, Any]:
        """The fields with which every result names its object, place and clause."""
        return {**vars(self.place(position)), "subject": subject, "clause": clause}

    def extent(self, start: Position, to_m: float) -> TrackExtent:
        return TrackExtent(
            track=start.track,
            direction=start.direction,
            from_m=start.at_m,
            to_m=to_m,
            from_km=self.geometry.km_at(start.track, start.at_m),
            to_km=self.geometry.km_at(start.track, to_m),
        )
