"""Where pantographs are lowered, and where that is announced (3.12.1, 3.12.2, 3.12.8)."""

from collections.abc import Iterable, Iterator

from rinf_contracts.etcs import TrackKind, TractionSign
from rinf_contracts.etcs import TractionSignKind as Kind
from rinf_contracts.etcs.derived import Announcement
from rinf_etcs.derivations.context import DerivationContext
from rinf_etcs.geometry import SpotIndex
from rinf_etcs.paths import Path, TrackPosition, position_of

_LIST = "announcements"
# Signs further apart than this do not belong together.
_SIGNS_WITHIN_M = 3000
_UNWIRED_FROM_M = 5


def pantograph_announcements(context: DerivationContext) -> Iterator[Announcement]:
    signs = context.spots(context.layout.traction_signs)
    for sign in context.layout.traction_signs:
        if sign.kind in (Kind.LOWER_PANTOGRAPH, Kind.NO_CONTACT_LINE):
            yield from _LoweringSite(context, signs, sign).announcements()


class _LoweringSite:
    """A sign at which pantographs must be down, with the signs before and after it."""

    def __init__(
        self, context: DerivationContext, signs: SpotIndex[TractionSign], sign: TractionSign
    ) -> None:
        self.context, self.sign, self.start = context, sign, position_of(sign)
        self.before: list[tuple[float, TractionSign]] = []
        for path in context.geometry.paths(self.start.reversed(), _SIGNS_WITHIN_M):
            met = [each for each in signs.along(path, "opposite") if each[0] > 0]
            self.before += [each for each in met if each[1].kind is not Kind.SYSTEM_CHANGE][:1]
        self.raises: list[TrackPosition] = []
        self.changes: list[TrackPosition] = []
        self.unwired = sign.kind is Kind.NO_CONTACT_LINE
        for path in [] if self.unwired else context.geometry.paths(self.start, _SIGNS_WITHIN_M):
            self._follow(path, signs.along(path, "same"))

    def _follow(self, path: Path, met: list[tuple[float, TractionSign]]) -> None:
        raises = [position_of(sign) for _, sign in met if sign.kind is Kind.RAISE_PANTOGRAPH]
        self.raises += raises[:1]
        self.changes += [position_of(sign) for _, sign in met if sign.kind is Kind.SYSTEM_CHANGE][:1]
        wire_ends = any(sign.kind is Kind.NO_CONTACT_LINE for _, sign in met) or not all(
            self.context.tracks[leg.track].electrified for leg in path.legs
        )
        self.unwired |= wire_ends and not raises

    def announcements(self) -> Iterator[Announcement]:
        already_down = self.before and all(sign.kind is Kind.LOWER_PANTOGRAPH for _, sign in self.before)
        if self.sign.kind is Kind.NO_CONTACT_LINE and already_down:
            return
        if self.unwired:
            yield from self._end_of_contact_line()
        if self.raises or not self.unwired:
            yield from self._powerless_section()

    def _powerless_section(self) -> Iterator[Announcement]:
        by_subset = self.context.line.pantograph_announcement_m
        by_sign = self._sighting_distance("3.12.1 a ii")
        if by_subset is None:
            self._note_missing("3.12.1 a i", "line.pantograph_announcement_m, which applies if it is longer")
        if not self.raises:
            self._note_missing("3.12.1 b", "a raise_pantograph sign after the lower_pantograph sign")
        if by_sign is not None and (by_subset is None or by_sign > by_subset):
            yield self._announcement("3.12.1 a ii", by_sign, self.raises, self.changes)
        elif by_subset is not None:
            yield self._announcement("3.12.1 a i", by_subset, self.raises, self.changes)
        if by_sign is not None and any(
            self.context.kind_of(each.track) is TrackKind.STATION for each in self.changes
        ):
            # A vehicle that cannot use the new system coasts to the signal at the end of the station track.
            ahead = self.context.straight_on(self.start).find(self.context.main_signals, "same")
            yield self._announcement("3.12.2", by_sign, [position_of(signal) for _, signal in ahead[:1]], [])

    def _end_of_contact_line(self) -> Iterator[Announcement]:
        distance_m = self._sighting_distance("3.12.8 b", may_assume=True)
        if distance_m is not None:
            changes = [path.end for path in self.context.geometry.paths(self.start, _UNWIRED_FROM_M)]
            yield self._announcement("3.12.8", distance_m, [], changes)

    def _sighting_distance(self, clause: str, *, may_assume: bool = False) -> float | None:
        """Return how far ahead the warning sign must be visible, on the least favourable approach."""
        line = self.context.line
        warnings = [
            (at_m, sign.visibility_m) for at_m, sign in self.before if sign.kind is Kind.PREPARE_TO_LOWER
        ]
        if not warnings and may_assume and line.pantograph_warning_m is not None:
            warnings = [(line.pantograph_warning_m, None)]
        if not warnings:
            fallback = ", or line.pantograph_warning_m" if may_assume else ""
            self._note_missing(clause, f"a prepare_to_lower sign{fallback}")
            return None
        distances = []
        for at_m, own_m in warnings:
            if (visibility_m := line.pantograph_visibility_m if own_m is None else own_m) is None:
                self._note_missing(
                    clause, "visibility_m of the warning sign, or line.pantograph_visibility_m"
                )
                return None
            distances.append(round(at_m + visibility_m, 3))
        return max(distances)

    def _note_missing(self, clause: str, missing: str) -> None:
        self.context.note_missing(_LIST, clause, missing, self.sign.id)

    def _announcement(
        self, clause: str, distance_m: float, ends: Iterable[TrackPosition], changes: Iterable[TrackPosition]
    ) -> Announcement:
        return Announcement(
            **self.context.result_fields(self.sign.id, self.start, clause),
            kind="lower_pantograph",
            distance_m=distance_m,
            points=self.context.announcement_points(self.start, distance_m, clause, self.sign.id),
            ends=[self.context.place(each) for each in dict.fromkeys(ends)],
            traction_changes=[self.context.place(each) for each in dict.fromkeys(changes)],
        )
