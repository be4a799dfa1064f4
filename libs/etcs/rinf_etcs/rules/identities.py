"""Rules that ids, names and ETCS identities are unique and in range (3.2)."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import TypeVar

from rinf_contracts.etcs import MarkerBoard, MarkerKind, Named, Signal, Spot
from rinf_contracts.etcs.places import HIGHEST_IDENTITY
from rinf_etcs.rules.context import RuleContext
from rinf_etcs.rules.rule import Breach, Missing, Outcomes, RuleList
from rinf_etcs.rules.tolerances import metres

rules = RuleList()
N = TypeVar("N", bound=Named)


@rules.must("3.2.1")
def unique_id(context: RuleContext) -> Outcomes:
    for name, items in context.layout.lists():
        for first, repeat in _duplicates(items, lambda item: item.id):
            yield Breach(
                repeat,
                f"The id '{repeat.id}' is already used in {name}{_describe_place(first)}. Each needs its own.",
            )


@rules.must("3.2.1")
def unique_signal_name(context: RuleContext) -> Outcomes:
    """Require unique names among signals and stop markers, since a stop marker is named like a main signal."""

    def name_in_its_area(signal: Signal | MarkerBoard) -> Hashable:
        track = context.tracks[signal.track]
        area = (track.station, track.section) if track.station or track.section else track.id
        return area, signal.name

    stops = [board for board in context.layout.marker_boards if board.kind is MarkerKind.STOP]
    named: list[Signal | MarkerBoard] = [*context.layout.signals, *stops]
    for first, repeat in _duplicates((each for each in named if each.name), name_in_its_area):
        yield Breach(
            repeat,
            f"The name '{repeat.name}' is already that of {first.id}{_describe_place(first)}. "
            "A name must be unique in its station or section.",
        )


@rules.must("3.2.6")
def unique_nid_bg(context: RuleContext) -> Outcomes:
    country = context.line.nid_c
    for first, repeat in _duplicates(
        context.groups, lambda it: (country if it.nid_c is None else it.nid_c, it.nid_bg)
    ):
        yield Breach(
            repeat,
            f"NID_BG {repeat.nid_bg} is already that of {first.id}{_describe_place(first)}. "
            "It must be unique within its NID_C.",
        )
    if country is None:
        elsewhere = {group.nid_bg for group in context.groups if group.nid_c is not None}
        for group in context.groups:
            if group.nid_c is None and group.nid_bg in elsewhere:
                yield Missing("line.nid_c", group)


@rules.must("3.2.6")
def identity_in_range(context: RuleContext) -> Outcomes:
    numbers: list[tuple[Named, str, int | None]] = [(Named(id="line"), "NID_C", context.line.nid_c)]
    numbers += [(rbc, "NID_RBC", rbc.nid_rbc) for rbc in context.layout.rbcs]
    for group in context.groups:
        numbers += [(group, "NID_BG", group.nid_bg), (group, "NID_C", group.nid_c)]
    for subject, name, number in numbers:
        if number is not None and not 0 <= number <= HIGHEST_IDENTITY[name]:
            yield Breach(
                subject,
                f"{name} {number} is no ETCS identity. It must be from 0 to {HIGHEST_IDENTITY[name]}.",
            )


@rules.should("3.2.6")
def unique_group_place(context: RuleContext) -> Outcomes:
    for first, repeat in _duplicates(context.groups, lambda group: (group.track, group.at_m)):
        if first.nid_bg != repeat.nid_bg:
            yield Breach(
                repeat, f"The group lies at the very place of {first.id}. Correct its place, or remove one."
            )


@rules.must("3.2.1")
def unique_nid_rbc(context: RuleContext) -> Outcomes:
    numbered = (rbc for rbc in context.layout.rbcs if rbc.nid_rbc is not None)
    for first, repeat in _duplicates(numbered, lambda rbc: rbc.nid_rbc):
        yield Breach(repeat, f"NID_RBC {repeat.nid_rbc} is already that of {first.id}. It must be unique.")


def _duplicates(items: Iterable[N], key: Callable[[N], Hashable]) -> Iterator[tuple[N, N]]:
    seen: dict[Hashable, N] = {}
    for item in items:
        if (identity := key(item)) in seen:
            yield seen[identity], item
        else:
            seen[identity] = item


def _describe_place(item: Named) -> str:
    return f", at {metres(item.at_m)} of track {item.track}" if isinstance(item, Spot) else ""
