"""The look-ups that all derivations share, and their record of the inputs that a layout lacks."""

from collections import defaultdict
from typing import Any

from rinf_contracts.etcs import DirectedSpot, Layout
from rinf_contracts.etcs.derived import NotDerived, TrackExtent, TrackPlace
from rinf_etcs.geometry import LayoutContext
from rinf_etcs.paths import TrackPosition


class DerivationContext(LayoutContext):
    def __init__(self, layout: Layout) -> None:
        super().__init__(layout)
        self.switches = self.spots(layout.switches)
        signals = [signal for signal in self.main_signals if signal.ends_routes]
        self.authority_ends: list[DirectedSpot] = [*signals, *layout.ends_of_authority]
        self._missing: dict[tuple[str, str, str], dict[str, None]] = defaultdict(dict)

    def note_missing(self, derivation: str, clause: str, missing: str, *subjects: str) -> None:
        self._missing[derivation, clause, missing].update(dict.fromkeys(subjects))

    def note_unset(self, derivation: str, clause: str, *line_fields: str) -> None:
        for name in line_fields:
            if getattr(self.line, name) is None:
                self.note_missing(derivation, clause, f"line.{name}")

    def not_derived(self) -> list[NotDerived]:
        return [
            NotDerived(derivation=derivation, clause=clause, missing=missing, subjects=list(subjects))
            for (derivation, clause, missing), subjects in self._missing.items()
        ]

    def place(self, position: TrackPosition) -> TrackPlace:
        return TrackPlace(**position._asdict(), km=self.geometry.km_at(position.track, position.at_m))

    def result_fields(self, subject: str, position: TrackPosition, clause: str) -> dict[str, Any]:
        """Return the fields with which every result names its object, place and clause."""
        return {**vars(self.place(position)), "subject": subject, "clause": clause}

    def extent(self, start: TrackPosition, to_m: float) -> TrackExtent:
        return TrackExtent(
            track=start.track,
            direction=start.direction,
            from_m=start.at_m,
            to_m=to_m,
            from_km=self.geometry.km_at(start.track, start.at_m),
            to_km=self.geometry.km_at(start.track, to_m),
        )

    def announcement_points(
        self, start: TrackPosition, distance_m: float, clause: str, subject: str
    ) -> list[TrackPlace]:
        """Return the announcement point on each path to `start`, or the path's buffer stop if that is nearer."""
        points = []
        for path in self.geometry.paths(start.reversed(), distance_m):
            if path.length_m >= round(distance_m, 3) or self.buffer_stops.on(path.end.track):
                points.append(path.end.reversed())
            else:
                missing = "the track before the condition, as far back as its announcement"
                self.note_missing("announcements", clause, missing, subject)
        return [self.place(point) for point in dict.fromkeys(points)]
