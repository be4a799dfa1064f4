"""Borders between RBCs (3.6)."""

from math import inf

from rinf_contracts.etcs import RbcBorder, SignalKind
from rinf_etcs.paths import position_of
from rinf_etcs.rules.context import RuleContext
from rinf_etcs.rules.rule import Breach, Missing, Outcomes, RuleList
from rinf_etcs.rules.tolerances import AT_M, MIDDLE_SHARE, metres

rules = RuleList()


@rules.should("3.6.1")
def rbc_control_area(context: RuleContext) -> Outcomes:
    for rbc in context.layout.rbcs:
        areas = list(dict.fromkeys(rbc.control_areas))
        if not areas:
            yield Missing("control_areas", rbc)
        elif len(areas) > 1:
            yield Breach(
                rbc, f"The RBC reaches into the control areas {', '.join(areas)}. It should keep to one."
            )


@rules.should("3.6.5")
def rbc_border_both_ways(context: RuleContext) -> Outcomes:
    borders = context.spots(context.layout.rbc_borders)
    for border in _in_longer_sections(context):
        opposite = borders.around(position_of(border), AT_M, "opposite")
        if not any((it.from_rbc, it.to_rbc) == (border.to_rbc, border.from_rbc) for it in opposite):
            yield Breach(
                border,
                f"No border from {border.to_rbc} to {border.from_rbc} for the other direction lies within "
                f"{metres(AT_M)}. The two should share a place.",
            )


@rules.should("3.6.5")
def rbc_border_at_block_signals(context: RuleContext) -> Outcomes:
    """Require the border to be level with back-to-back block signals, if the section has any."""
    blocks = context.signals(SignalKind.BLOCK)
    for border in _in_longer_sections(context):
        place = position_of(border)
        pairs = []
        for start in (place, place.reversed()):
            station = context.signals(SignalKind.ENTRY).nearest(start)
            path = context.straight_on(start, station[0] if station else inf)
            pairs += [
                (away_m, signal.id)
                for away_m, signal in blocks.along(path, "same")
                if blocks.around(position_of(signal), AT_M, "opposite")
            ]
        if pairs and (nearest := min(pairs))[0] > AT_M:
            yield Breach(
                border,
                f"The border lies {metres(nearest[0])} from {nearest[1]}, the nearest block signal with another "
                "for the opposite direction. It should be level with such a pair.",
            )


@rules.should("3.6.5")
def rbc_border_mid_section(context: RuleContext) -> Outcomes:
    entries = context.signals(SignalKind.ENTRY)
    for border in _in_longer_sections(context):
        place = position_of(border)
        ahead, behind = (entries.nearest(it) for it in (place, place.reversed()))
        if not ahead or not behind:
            yield Missing("the entry signals of the stations on both sides", border)
            continue
        least_m = (ahead[0] + behind[0]) * MIDDLE_SHARE
        away_m, signal = min(ahead, behind, key=lambda each: each[0])
        if context.tracks[border.track].station:
            yield Breach(border, "The border lies in a station. It should lie in the middle of a section.")
        elif away_m < least_m:
            yield Breach(
                border,
                f"The border lies {metres(away_m)} from entry signal {signal.id}. To be in the middle of the "
                f"section, it should lie at least {metres(least_m)} from either station.",
            )


@rules.should("3.6.6")
def rbc_border_short_section(context: RuleContext) -> Outcomes:
    for border in context.layout.rbc_borders:
        if border.justification or border.short_section is False or _at_station_behind(context, border):
            continue
        if border.short_section is None:
            yield Missing("short_section", border)
            continue
        found = context.signals(SignalKind.ENTRY).nearest(position_of(border).reversed(), "same")
        gap = f"It lies {metres(found[0])} beyond {found[1].id}" if found else "No such signal lies behind it"
        yield Breach(
            border,
            "In a short section the border should be level with the entry signal of the station that trains "
            f"leave. {gap}.",
        )


def _at_station_behind(context: RuleContext, border: RbcBorder) -> bool:
    return bool(context.signals(SignalKind.ENTRY).around(position_of(border), AT_M, "opposite"))


def _in_longer_sections(context: RuleContext) -> list[RbcBorder]:
    """Return the borders outside short sections. If unstated, one that lies where 3.6.6 puts it is in a short one."""
    return [
        border
        for border in context.layout.rbc_borders
        if not border.justification
        and not (
            _at_station_behind(context, border) if border.short_section is None else border.short_section
        )
    ]
