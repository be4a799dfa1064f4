"""The values that the register holds place by place along a track: its speed and its gradients."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from rinf_contracts.values import Period
from rinf_railml.parameters.claims import Claim
from rinf_railml.parameters.statements import Speed, Statements
from rinf_topology.network import Stretch


class Profile(NamedTuple):
    steps: list[tuple[Stretch, float]]
    """The first segment of each value. Empty unless the values cover the whole track."""
    line: int


def speed_profile(
    statements: Statements,
    stretches: Sequence[Stretch],
    period: Period,
    *,
    is_main: bool,
    one_way: bool | None,
) -> Profile | None:
    """Return the highest speed of any train at each place, as the register's maximum speed is.

    A lower figure would let a check pass a train that is only safe when slow. `one_way` is the only normal
    running direction, along the stretches or against them.
    """
    coverage = statements.speeds.coverage(stretches, period)
    steps: list[tuple[Stretch, float | None]] = []
    lines = [claim.node.line for claim in coverage.claims]
    for stretch, claims in coverage.segments:
        along = stretch.start <= stretch.end
        speeds = {forward: _highest(claims, forward) for forward in (True, False)}
        needed = speeds.values() if one_way is None else [speeds[along == one_way]]
        highest = max(filter(None, speeds.values()), default=0)
        if all(needed):
            steps.append((stretch, highest))
            continue
        for inner, of_line in statements.line_speeds.coverage([stretch], period).segments:
            known = is_main and of_line
            steps.append((inner, max(highest, *(claim.value for claim in of_line)) if known else None))
            lines += [claim.node.line for claim in of_line if known]
    unplaced = max((claim.value.kmh for claim in coverage.limits), default=0)
    return _profile([(stretch, kmh if kmh and kmh >= unplaced else None) for stretch, kmh in steps], lines)


def gradient_profile(statements: Statements, stretches: Sequence[Stretch], period: Period) -> Profile | None:
    coverage = statements.gradients.coverage(stretches, period)
    steps: list[tuple[Stretch, float | None]] = []
    for stretch, claims in coverage.segments:
        stated = [claim.value for claim in claims if claim.value is not None]
        if stated or not claims:
            sign = 1 if stretch.start <= stretch.end else -1
            steps.append((stretch, round(max(stated, key=abs) * sign, 1) + 0.0 if stated else None))
    return _profile(steps, [claim.node.line for claim in coverage.claims])


def applying(claims: Sequence[Claim[Speed]], forward: bool) -> Iterator[Speed]:
    return (claim.value for claim in claims if claim.span.forward in (None, forward))


def _highest(claims: Sequence[Claim[Speed]], forward: bool) -> int | None:
    """Within a profile the lowest speed holds, and the fastest profile gives the maximum."""
    by_profile: dict[str | None, list[int]] = defaultdict(list)
    for speed in applying(claims, forward):
        for profile in () if speed.is_decreasing else speed.profiles or (None,):
            by_profile[profile].append(speed.kmh)
    return max(map(min, by_profile.values()), default=None)


def _profile(steps: list[tuple[Stretch, float | None]], lines: list[int]) -> Profile | None:
    known = [(stretch, value) for stretch, value in steps if value is not None]
    changes = [next(run) for _, run in groupby(known, key=lambda step: step[1])]
    return Profile(changes if len(known) == len(steps) else [], lines[0]) if lines else None
