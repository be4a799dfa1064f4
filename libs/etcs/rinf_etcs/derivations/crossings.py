"""The restriction before a level crossing that cannot warn (3.8.3)."""

from collections.abc import Iterator
from itertools import product

from rinf_contracts.etcs import Direction
from rinf_contracts.etcs.derived import CrossingRestriction
from rinf_etcs.derivations.context import Survey
from rinf_etcs.geometry import Position

_LIST, _CLAUSE = "crossing_restrictions", "3.8.3"


def crossing_restrictions(survey: Survey) -> Iterator[CrossingRestriction]:
    values = survey.layout.values
    crossings = [crossing for crossing in survey.layout.level_crossings if crossing.protected]
    for name in ("CZ_V_LXF", "CZ_D_LXF", "CZ_D_LXSR"):
        if crossings and name not in values:
            survey.lacks(_LIST, _CLAUSE, name)
    if "CZ_V_LXF" not in values or "CZ_D_LXF" not in values:
        return
    for crossing, direction in product(crossings, Direction):
        axis = Position(crossing.track, crossing.at_m, direction)
        ways = survey.geometry.paths(axis.reversed(), values["CZ_D_LXF"])
        if all(way.length_m < round(values["CZ_D_LXF"], 3) for way in ways):
            survey.lacks(_LIST, _CLAUSE, "the track before the crossing, for all of CZ_D_LXF", crossing.id)
        # Ways share their last part, so of those that end at one place the longest is kept.
        legs = sorted((leg for way in ways for leg in way.legs if leg.length_m), key=lambda leg: leg.length_m)
        longest = {(leg.track, leg.from_m, leg.direction): leg for leg in legs}
        yield CrossingRestriction(
            **survey.about(crossing.id, axis, _CLAUSE),
            speed_kmh=values["CZ_V_LXF"],
            length_m=values["CZ_D_LXF"],
            extents=[
                survey.extent(Position(leg.track, leg.to_m, leg.direction.opposite), leg.from_m)
                for leg in sorted(longest.values(), key=lambda leg: -leg.offset_m)
            ],
            staff_responsible_within_m=values.get("CZ_D_LXSR"),
        )
