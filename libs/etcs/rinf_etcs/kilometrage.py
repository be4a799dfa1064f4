"""The kilometre labels of one track."""

from collections.abc import Iterable
from typing import NamedTuple

from rinf_contracts.etcs import KilometrageJump, Track
from rinf_etcs.paths import round_mm


class KilometreRun(NamedTuple):
    """A part of a track without a jump."""

    from_m: float
    to_m: float
    from_km: float
    sign: int

    def km_at(self, at_m: float) -> float:
        return round(self.from_km + self.sign * (at_m - self.from_m) / 1000, 6) + 0.0


class Kilometrage:
    def __init__(self, track: Track, jumps: Iterable[KilometrageJump]) -> None:
        self.runs = [KilometreRun(0, track.length_m, track.start_km, _SIGNS[track.kilometrage])]
        for jump in sorted(jumps, key=lambda each: each.at_m):
            last = self.runs[-1] = self.runs[-1]._replace(to_m=jump.at_m)
            sign = _SIGNS[jump.kilometrage] if jump.kilometrage else last.sign
            self.runs.append(KilometreRun(jump.at_m, track.length_m, jump.km_after, sign))

    def km_at(self, at_m: float) -> float:
        """Return the kilometre at a place. At a jump, that is the one after the jump."""
        return next((run for run in reversed(self.runs) if run.from_m <= at_m), self.runs[0]).km_at(at_m)

    def places_at(self, km: float) -> list[float]:
        """Return the metres at a kilometre: none if a jump skips it, and several if one repeats it."""
        places = set()
        for run in self.runs:
            at_m = round_mm(run.from_m + (km - run.from_km) * 1000 * run.sign)
            if run.from_m <= at_m <= run.to_m:
                places.add(at_m)
        return sorted(places)


_SIGNS = {"rising": 1, "falling": -1}
