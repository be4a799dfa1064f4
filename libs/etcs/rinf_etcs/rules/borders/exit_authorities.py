"""What a train is told as it leaves the level 2 area (3.5.1 to 3.5.3, 3.5.5, 3.5.6)."""

from itertools import islice
from math import ceil

from rinf_contracts.etcs import LevelBorder, Signal, SignalKind
from rinf_etcs.geometry import SpotIndex
from rinf_etcs.paths import TrackPosition, position_of
from rinf_etcs.rules.context import TRAIN_SIGNALS, RuleContext
from rinf_etcs.rules.rule import Breach, Missing, Outcomes, RuleList
from rinf_etcs.rules.tolerances import AT_M, SEARCH_M, metres

rules = RuleList()

_ONE_BLOCK_UP_TO_KMH = 120
_NOTICE_S = 17


@rules.must("3.5.1")
def exit_authority(context: RuleContext) -> Outcomes:
    for border in context.exits:
        due = _required_authority(context, border)
        if border.authority_beyond_m is None:
            yield Missing("authority_beyond_m", border)
        if isinstance(due, Missing):
            yield due
        elif border.authority_beyond_m is not None and border.authority_beyond_m < due[0]:
            yield Breach(
                border,
                f"The authority reaches {metres(border.authority_beyond_m)} beyond the exit. "
                f"It must reach {metres(due[0])}: {due[1]}.",
            )


def _required_authority(context: RuleContext, border: LevelBorder) -> tuple[float, str] | Missing:
    line = context.line
    ahead = context.main_signals.onward(position_of(border), "same")
    ends = list(islice((away_m for away_m, _ in ahead if away_m > AT_M), 2))
    if line.block_system is None:
        return Missing("line.block_system")
    if line.block_system == "automatic_block":
        if border.gives_end_speed and line.speed_kmh is None:
            return Missing("line.speed_kmh")
        one_will_do = border.gives_end_speed and (line.speed_kmh or 0) <= _ONE_BLOCK_UP_TO_KMH
        count, ordinal = (1, "first") if one_will_do else (2, "second")
        if len(ends) < count:
            return Missing(f"the {ordinal} main signal beyond the exit", border)
        return ends[count - 1], f"to the end of the {ordinal} block section"
    if line.braking_distance_m is None:
        return Missing("line.braking_distance_m")
    full_m = round(1.5 * line.braking_distance_m + 100, 3)
    if border.gives_end_speed and ends and line.braking_distance_m < ends[0] < full_m:
        return ends[0], "to the end of the block section"
    return full_m, "one and a half braking distances and 100 m"


@rules.must("3.5.1")
def exit_gradients(context: RuleContext) -> Outcomes:
    """Require gradients for the whole authority beyond an exit, since it must describe all the track it covers."""
    for border in context.exits:
        if border.authority_beyond_m is None:
            yield Missing("authority_beyond_m", border)
            continue
        path = context.straight_on(position_of(border), border.authority_beyond_m)
        known_m = 0.0
        for from_m, to_m, _ in path.overlaps(context.layout.gradients):
            known_m = max(known_m, to_m) if from_m <= known_m else known_m
        if not context.layout.gradients:
            yield Missing("gradients")
        elif known_m < path.length_m:
            yield Breach(
                border,
                f"Gradients are given for {metres(known_m)} beyond the exit. They are due for all "
                f"{metres(border.authority_beyond_m)} of the authority.",
            )
        elif path.length_m < border.authority_beyond_m:
            yield Missing("the track up to the end of the authority", border)


@rules.must("3.5.2")
def exit_class_b_speed(context: RuleContext) -> Outcomes:
    for border in context.exits:
        if border.other_level == "ntc" or border.class_b_speed_kmh:
            limit = ("CZ_V_STMLS", context.layout.values.get("CZ_V_STMLS"))
            yield from _check_speed(border, ("class_b_speed_kmh", border.class_b_speed_kmh), limit)


@rules.must("3.5.3")
def exit_unfitted_speed(context: RuleContext) -> Outcomes:
    for border in context.exits:
        if border.other_level != "1" or border.unfitted_speed_kmh:
            limit = ("line.unfitted_speed_kmh", context.line.unfitted_speed_kmh)
            yield from _check_speed(border, ("unfitted_speed_kmh", border.unfitted_speed_kmh), limit)


def _check_speed(
    border: LevelBorder, given: tuple[str, int | None], limit: tuple[str, float | None]
) -> Outcomes:
    (field, speed_kmh), (name, limit_kmh) = given, limit
    if limit_kmh is None:
        yield Missing(name)
    if speed_kmh is None:
        yield Missing(field, border)
    elif limit_kmh is not None and speed_kmh > limit_kmh:
        yield Breach(border, f"Its {field} is {speed_kmh}. It must not exceed {name}, {limit_kmh:g} km/h.")


@rules.must("3.5.5")
def exit_notice_at_signal(context: RuleContext) -> Outcomes:
    signals = context.signals(*TRAIN_SIGNALS)
    for border in context.exits:
        if found := signals.around(position_of(border), AT_M, "same"):
            yield from _check_notice(context, border, found[0], 0)


@rules.must("3.5.6")
def exit_notice_before_signal(context: RuleContext) -> Outcomes:
    signals = context.signals(*TRAIN_SIGNALS)
    for border in context.exits:
        place = position_of(border)
        if signals.around(place, AT_M, "same"):
            continue
        for gap_m, signal in _last_signals(context, signals, place):
            if signal.kind is not SignalKind.DISTANT and context.line.block_system is None:
                yield Missing("line.block_system")
            # In automatic block every main signal also gives the warning for the next.
            elif signal.kind is SignalKind.DISTANT or context.line.block_system == "automatic_block":
                yield from _check_notice(context, border, signal, gap_m)


def _last_signals(
    context: RuleContext, signals: SpotIndex[Signal], place: TrackPosition
) -> list[tuple[float, Signal]]:
    """Return the last signal on each approach, following branches a station further than the straight one needs."""
    straight = signals.nearest(place.reversed(), "opposite")
    paths = context.train_paths(place.reversed(), (straight[0] if straight else 0) + SEARCH_M)
    return [found for path in paths if (found := signals.first(path, "opposite"))]


def _check_notice(context: RuleContext, border: LevelBorder, signal: Signal, gap_m: float) -> Outcomes:
    speed_kmh = context.speeds.highest_before(position_of(signal), _NOTICE_S)
    if speed_kmh is None:
        yield Missing("line.speed_kmh")
    if border.announced_m is None:
        yield Missing("announced_m", border)
    elif speed_kmh and border.announced_m < (due_m := round(gap_m + speed_kmh * _NOTICE_S / 3.6, 3)):
        yield Breach(
            border,
            f"The exit is announced {metres(border.announced_m)} ahead. {_NOTICE_S} s at {speed_kmh} km/h before "
            f"signal {signal.id} take {metres(ceil(due_m))}.",
        )
