"""The restriction before a level crossing that cannot warn (3.8.3)."""

from collections.abc import Iterator
from itertools import product

from rinf_contracts.etcs import Direction
from rinf_contracts.etcs.derived import CrossingRestriction
from rinf_etcs.derivations.context import DerivationContext
from rinf_etcs.paths import TrackPosition

_LIST, _CLAUSE = "crossing_restrictions", "3.8.3"


def crossing_restrictions(context: DerivationContext) -> Iterator[CrossingRestriction]:
    values = context.layout.values
    crossings = [crossing for crossing in context.layout.level_crossings if crossing.protected]
    for name in ("CZ_V_LXF", "CZ_D_LXF", "CZ_D_LXSR"):
        if crossings and name not in values:
            context.note_missing(_LIST, _CLAUSE, name)
    if "CZ_V_LXF" not in values or "CZ_D_LXF" not in values:
        return
    for crossing, direction in product(crossings, Direction):
        axis = TrackPosition(crossing.track, crossing.at_m, direction)
        paths = context.geometry.paths(axis.reversed(), values["CZ_D_LXF"])
        if all(path.length_m < round(values["CZ_D_LXF"], 3) for path in paths):
            missing = "the track before the crossing, for all of CZ_D_LXF"
            context.note_missing(_LIST, _CLAUSE, missing, crossing.id)
        # Ways share their last part, so of those that end at one place the longest is kept.
        legs = [leg for path in paths for leg in path.legs if leg.length_m]
        legs.sort(key=lambda leg: leg.length_m)
        longest = {(leg.track, leg.from_m, leg.direction): leg for leg in legs}
        yield CrossingRestriction(
            **context.result_fields(crossing.id, axis, _CLAUSE),
            speed_kmh=values["CZ_V_LXF"],
            length_m=values["CZ_D_LXF"],
            extents=[
                context.extent(TrackPosition(leg.track, leg.to_m, leg.direction.opposite), leg.from_m)
                for leg in sorted(longest.values(), key=lambda leg: -leg.offset_m)
            ],
            staff_responsible_within_m=values.get("CZ_D_LXSR"),
        )
