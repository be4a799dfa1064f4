"""Where a balise group may lie, what it is made of and what it may say (3.17)."""

from collections.abc import Sequence

from rinf_contracts.etcs import BaliseFunction, BaliseGroup, Direction, Stretch, TrackKind
from rinf_etcs.paths import TrackPosition, position_of
from rinf_etcs.rules.context import RuleContext
from rinf_etcs.rules.rule import Breach, Missing, Outcomes, RuleList, mark_needed
from rinf_etcs.rules.tolerances import NEAR_M, SEARCH_M, metres

rules = RuleList()

_MAY_BE_DIRECTIONAL = {
    BaliseFunction.LEVEL_ANNOUNCEMENT,
    BaliseFunction.LEVEL_TRANSITION,
    BaliseFunction.RBC_HANDOVER,
    BaliseFunction.BIG_METAL_MASS,
    BaliseFunction.KILOMETRAGE_CHANGE,
    BaliseFunction.PRIORITY_TABLE,
    BaliseFunction.VIRTUAL_BALISE_COVER,
}
_ICE_FALLS_ABOVE_KMH = 60


@rules.should("3.17.7", waivable=True)
def group_at_platform(context: RuleContext) -> Outcomes:
    return _groups_within(context, context.layout.platforms, "at platform")


@rules.should("3.17.8", waivable=True)
def group_in_tunnel(context: RuleContext) -> Outcomes:
    return _groups_within(context, context.layout.tunnels, "in tunnel")


def _groups_within(context: RuleContext, stretches: Sequence[Stretch], where: str) -> Outcomes:
    for stretch in stretches:
        for group in context.groups.on(stretch.track):
            tied_to_its_place = BaliseFunction.KILOMETRAGE_CHANGE in group.functions
            if stretch.covers(group) and not group.justification and not tied_to_its_place:
                yield Breach(
                    group,
                    f"The group lies {where} {stretch.id}, and no other requirement needs it there. Move it "
                    f"out of {metres(stretch.from_m)} to {metres(stretch.to_m)}, or give a justification.",
                )


@rules.must("3.17.11")
def group_at_border(context: RuleContext) -> Outcomes:
    """Require a group at each border: 3.17.15 a names these places, and a train changes level or RBC at a group."""
    on_the_move = [border for border in context.layout.level_borders if border.automatic]
    for border in (*on_the_move, *context.layout.rbc_borders):
        if found := context.groups.around(position_of(border), NEAR_M):
            yield from mark_needed(context, found)
        else:
            yield Breach(
                border, f"A balise group is due within {metres(NEAR_M)} of this border. There is none."
            )


@rules.must("3.17.15 a")
def directional_group(context: RuleContext) -> Outcomes:
    for group in context.groups:
        if group.directional and not group.justification and not _may_be_directional(context, group):
            allowed = ", ".join(sorted(_MAY_BE_DIRECTIONAL))
            yield Breach(
                group,
                "The group tells the two directions different things. That needs a place at a border, a "
                f"justification, or one of the functions {allowed}.",
            )


def _may_be_directional(context: RuleContext, group: BaliseGroup) -> bool:
    place = _place(group)
    return bool(
        _MAY_BE_DIRECTIONAL.intersection(group.functions)
        or context.borders.around(place, NEAR_M)
        or context.spots(context.layout.rbc_borders).around(place, NEAR_M)
    )


@rules.should("3.17.15 c")
def group_size(context: RuleContext) -> Outcomes:
    for group in context.groups:
        if group.balises == 1 or group.justification:
            continue
        if group.balises > 2:
            yield Breach(group, f"The group has {group.balises} balises. More than two need a justification.")
        elif not (group.directional or _may_be_directional(context, group) or _aids_start(context, group)):
            yield Breach(
                group,
                "The group has two balises, but tells both directions the same, and no train starts a mission "
                "here. It should have one, or a justification.",
            )


def _aids_start(context: RuleContext, group: BaliseGroup) -> bool:
    return bool(
        BaliseFunction.START_OF_MISSION in group.functions
        or context.kind_of(group.track) is not TrackKind.LINE
        or context.spots(context.layout.return_points).around(_place(group), SEARCH_M)
    )


@rules.must("3.17.15 d")
def duplicated_balises(context: RuleContext) -> Outcomes:
    for group in context.groups:
        if group.balises > 1 and group.duplicated is None:
            yield Missing("duplicated", group)
        elif group.balises > 1 and not group.duplicated:
            yield Breach(
                group, f"The group's {group.balises} balises must duplicate one another, and do not."
            )


@rules.must("3.17.15 e")
def kilometrage_both_ways(context: RuleContext) -> Outcomes:
    for group in context.groups_with(BaliseFunction.KILOMETRAGE):
        if group.directional and BaliseFunction.KILOMETRAGE_CHANGE not in group.functions:
            yield Breach(
                group,
                "The group gives the kilometrage (packet 79) and differs by direction. It must tell both "
                "directions the same, except at a change of kilometrage.",
            )


@rules.must("3.17.16")
def ice_protection(context: RuleContext) -> Outcomes:
    for group in context.groups:
        if group.ice_protection:
            continue
        track = context.tracks[group.track]
        main = track.main or track.kind is TrackKind.LINE
        speed_kmh = None if main else context.speeds.highest_on_side_track(_place(group))
        if speed_kmh is not None and speed_kmh <= _ICE_FALLS_ABOVE_KMH:
            continue
        if group.ice_protection is None:
            yield Missing("ice_protection", group)
        elif main or speed_kmh:
            where = "a main track" if main else f"a track run at {speed_kmh} km/h"
            yield Breach(
                group,
                f"The group lies in {where} with no guard against falling ice. One is due in main tracks "
                f"and above {_ICE_FALLS_ABOVE_KMH} km/h.",
            )
        else:
            yield Missing("speed_kmh of the track", track)


@rules.must("3.17.18")
def national_values(context: RuleContext) -> Outcomes:
    entries = context.spots(context.entries)
    for group in context.groups_with(BaliseFunction.NATIONAL_VALUES):
        before_entry = any(
            not context.in_area(place)
            and (entries.nearest(place, "same") or context.geometry.ahead(place, entries, facing="same"))
            for place in (_place(group), _place(group).reversed())
        )
        if not before_entry and not entries.around(_place(group), NEAR_M):
            yield Breach(
                group, "The group holds national values. Only those before or at an entry border may do so."
            )


@rules.should("3.17.22")
def virtual_balise_cover(context: RuleContext) -> Outcomes:
    for group in context.groups_with(BaliseFunction.VIRTUAL_BALISE_COVER):
        if not group.justification:
            yield Breach(
                group,
                "The group uses a virtual balise cover (packet 6), which is meant for the time of construction. "
                "Remove it afterwards, or give the agreed justification.",
            )


def _place(group: BaliseGroup) -> TrackPosition:
    return TrackPosition(group.track, group.at_m, Direction.FORWARD)
