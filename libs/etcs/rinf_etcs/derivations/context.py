"""What all derivations look up in a layout, and their record of what it lacks."""

from collections import defaultdict
from typing import Any

from rinf_contracts.etcs import DirectedSpot, Layout
from rinf_contracts.etcs.derived import NotDerived, TrackExtent, TrackPlace
from rinf_etcs.geometry import Geometry, Position, Spots


class Survey:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.geometry = Geometry(layout)
        self.switches = Spots(self.geometry, layout.switches)
        self.buffered_tracks = {stop.track for stop in layout.buffer_stops}
        signals = [signal for signal in layout.signals if signal.is_main and signal.ends_routes]
        self.authority_ends: list[DirectedSpot] = [*signals, *layout.ends_of_authority]
        self._lacking: dict[tuple[str, str, str], dict[str, None]] = defaultdict(dict)

    def lacks(self, derivation: str, clause: str, missing: str, *subjects: str) -> None:
        self._lacking[derivation, clause, missing].update(dict.fromkeys(subjects))

    def note_unset(self, derivation: str, clause: str, *line_fields: str) -> None:
        for name in line_fields:
            if getattr(self.layout.line, name) is None:
                self.lacks(derivation, clause, f"line.{name}")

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

    def points_before(
        self, start: Position, distance_m: float, clause: str, subject: str
    ) -> list[TrackPlace]:
        """Return the announcement point on each path to `start`, or the path's buffer stop if that is nearer."""
        points = []
        for way in self.geometry.paths(start.reversed(), distance_m):
            if way.length_m >= round(distance_m, 3) or way.end.track in self.buffered_tracks:
                points.append(way.end.reversed())
            else:
                missing = "the track before the condition, as far back as its announcement"
                self.lacks("announcements", clause, missing, subject)
        return [self.place(point) for point in dict.fromkeys(points)]
