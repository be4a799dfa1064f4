"""The axle load speed profile (3.9.4)."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import get_args

from rinf_contracts.etcs import AxleLoadLimit, Direction, LoadCategory
from rinf_contracts.etcs.derived import AxleLoadRestriction, CantDeficiency, SpeedProfile
from rinf_etcs.derivations.context import DerivationContext
from rinf_etcs.derivations.speeds import BANDS
from rinf_etcs.paths import TrackPosition

_CATEGORIES: tuple[LoadCategory, ...] = get_args(LoadCategory)


def axle_load_restrictions(
    context: DerivationContext, profiles: list[SpeedProfile]
) -> Iterator[AxleLoadRestriction]:
    static: dict[tuple[str, Direction], list[SpeedProfile]] = defaultdict(list)
    for profile in profiles:
        static[profile.track, profile.direction].append(profile)
    for limit in context.layout.axle_load_limits:
        free = limit.unrestricted_category
        if free is None or not (heavier := _CATEGORIES[_CATEGORIES.index(free) + 1 :]):
            continue
        for direction in [limit.direction] if limit.direction else Direction:
            for from_m, to_m, bands in _restrictive_parts(limit, direction, static[limit.track, direction]):
                yield AxleLoadRestriction(
                    **vars(context.extent(TrackPosition(limit.track, from_m, direction), to_m)),
                    clause="3.9.4",
                    subject=limit.id,
                    speed_kmh=limit.speed_kmh,
                    categories=list(heavier),
                    cant_deficiencies_mm=bands,
                )


def _restrictive_parts(
    limit: AxleLoadLimit, direction: Direction, profiles: list[SpeedProfile]
) -> Iterator[tuple[float, float, list[CantDeficiency]]]:
    """Split the limit into parts, each with the bands whose static speed is higher or unknown."""
    slow = [
        (min(step.from_m, step.to_m), max(step.from_m, step.to_m), profile.cant_deficiency_mm)
        for profile in profiles
        for step in profile.steps
        if step.speed_kmh <= limit.speed_kmh
    ]
    inner = {at_m for low, high, _ in slow for at_m in (low, high) if limit.from_m < at_m < limit.to_m}
    cuts = sorted({limit.from_m, limit.to_m, *inner})[:: direction.sign]

    def faster(part: tuple[float, float]) -> list[CantDeficiency]:
        covered = {band for low, high, band in slow if low < sum(part) / 2 < high}
        return [band for band in BANDS if band not in covered]

    for bands, group in groupby(pairwise(cuts), faster):
        parts = list(group)
        if bands:
            yield parts[0][0], parts[-1][1], bands
