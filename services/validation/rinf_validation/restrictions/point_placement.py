"""Places a restriction on the tracks and sidings of an operational point."""

from collections.abc import Sequence

from rinf_contracts.network import MANAGER_TAG, Kind, Part
from rinf_contracts.restrictions import PointSpan
from rinf_contracts.values import Period
from rinf_validation.datasets.id_matching import best_matches, format_list, match_id
from rinf_validation.datasets.working_copy import WorkingCopy
from rinf_validation.restrictions.errors import RestrictionError
from rinf_validation.restrictions.kilometres import position_of
from rinf_validation.restrictions.placement import Placement
from rinf_validation.updates.editing.periods import applies_in


def place_in_point(
    copy: WorkingCopy, id: str, tracks: Sequence[str], sidings: Sequence[str], days: Period
) -> Placement:
    """Return the span that covers these tracks and sidings, or the whole point. Raises `RestrictionError`."""
    valid = [
        key
        for key in copy.at_point(id, Kind.OPERATIONAL_POINT)
        if any(applies_in(part, days) for part in copy[key])
    ]
    found = best_matches([id], valid, lambda key: key.identity)
    if len(found) != 1:
        choices = format_list(repr(key.identity[0]) for key in found)
        raise RestrictionError(
            "unknown-point",
            f"Write the point's ID exactly. The choices are: {choices}."
            if found
            else f"The dataset has no point {id!r} that is valid on the restriction's days. Correct point or the days.",
        )
    [point] = found[0].identity
    held = [part for each in copy[found[0]] if applies_in(each, days) for part in each.parts]
    running, other = (
        [part for part in held if part.kind is kind and applies_in(part, days)]
        for kind in (Kind.POINT_TRACK, Kind.SIDING)
    )
    chosen = _match(point, "track", tracks, running), _match(point, "siding", sidings, other)
    managers = {each.given for part in held for each in part.entries if MANAGER_TAG in (each.tag or "")}
    sections = [key.identity for key in copy.at_point(point, Kind.SECTION)]
    span = PointSpan(
        point=point,
        tracks=chosen[0],
        sidings=chosen[1],
        other_tracks=sorted(set(_ids(running)).difference(chosen[0])) if tracks else [],
        lines=sorted({line for line, *_ in sections}),
        managers=sorted(filter(None, managers)),
        neighbours=sorted({end.strip() for _, *ends in sections for end in ends} - {point.strip()}),
        position=position_of(copy, point, days),
    )
    return Placement([], 0, point_spans=[span])


def _match(point: str, noun: str, wanted: Sequence[str], parts: Sequence[Part]) -> list[str]:
    ids = _ids(parts)
    if unknown := [each for each in wanted if not match_id(each, ids)]:
        raise RestrictionError(
            "unknown-track",
            f"Point {point.strip()} has no {noun} {unknown[0]!r} on the restriction's days. Its {noun}s are: "
            f"{format_list(ids)}. Correct {noun}s.",
        )
    return list(dict.fromkeys(id for each in wanted for id in match_id(each, ids)))


def _ids(parts: Sequence[Part]) -> list[str]:
    return [part.identity()[0] for part in parts]
