"""Nothing may be mistaken for something else."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import TypeVar

from rinf_contracts.etcs import MarkerBoard, MarkerKind, Named, Signal, Spot
from rinf_contracts.etcs.places import HIGHEST_IDENTITY
from rinf_etcs.rules.context import Survey
from rinf_etcs.rules.rule import Breach, Missing, Outcomes, Rules
from rinf_etcs.rules.tolerances import metres

rules = Rules()
N = TypeVar("N", bound=Named)


@rules.must("3.2.1")
def unique_id(survey: Survey) -> Outcomes:
    for name, items in survey.layout.lists():
        for first, repeat in _repeats(items, lambda item: item.id):
            yield Breach(
                repeat, f"The id '{repeat.id}' is already used in {name}{_place(first)}. Each needs its own."
            )


@rules.must("3.2.1")
def unique_signal_name(survey: Survey) -> Outcomes:
    """A stop marker is named like a main signal, so the two share their names."""

    def name_in_its_area(signal: Signal | MarkerBoard) -> Hashable:
        track = survey.geometry.tracks[signal.track]
        area = (track.station, track.section) if track.station or track.section else track.id
        return area, signal.name

    stops = [board for board in survey.layout.marker_boards if board.kind is MarkerKind.STOP]
    named: list[Signal | MarkerBoard] = [*survey.layout.signals, *stops]
    for first, repeat in _repeats((each for each in named if each.name), name_in_its_area):
        yield Breach(
            repeat,
            f"The name '{repeat.name}' is already that of {first.id}{_place(first)}. "
            "A name must be unique in its station or section.",
        )


@rules.must("3.2.6")
def unique_nid_bg(survey: Survey) -> Outcomes:
    country = survey.line.nid_c
    for first, repeat in _repeats(
        survey.groups, lambda it: (country if it.nid_c is None else it.nid_c, it.nid_bg)
    ):
        yield Breach(
            repeat,
            f"NID_BG {repeat.nid_bg} is already that of {first.id}{_place(first)}. "
            "It must be unique within its NID_C.",
        )
    if country is None:
        elsewhere = {group.nid_bg for group in survey.groups if group.nid_c is not None}
        for group in survey.groups:
            if group.nid_c is None and group.nid_bg in elsewhere:
                yield Missing("line.nid_c", group)


@rules.must("3.2.6")
def identity_in_range(survey: Survey) -> Outcomes:
    numbers: list[tuple[Named, str, int | None]] = [(Named(id="line"), "NID_C", survey.line.nid_c)]
    numbers += [(rbc, "NID_RBC", rbc.nid_rbc) for rbc in survey.layout.rbcs]
    for group in survey.groups:
        numbers += [(group, "NID_BG", group.nid_bg), (group, "NID_C", group.nid_c)]
    for subject, name, number in numbers:
        if number is not None and not 0 <= number <= HIGHEST_IDENTITY[name]:
            yield Breach(
                subject,
                f"{name} {number} is no ETCS identity. It must be from 0 to {HIGHEST_IDENTITY[name]}.",
            )


@rules.should("3.2.6")
def unique_group_place(survey: Survey) -> Outcomes:
    for first, repeat in _repeats(survey.groups, lambda group: (group.track, group.at_m)):
        if first.nid_bg != repeat.nid_bg:
            yield Breach(
                repeat, f"The group lies at the very place of {first.id}. Correct its place, or remove one."
            )


@rules.must("3.2.1")
def unique_nid_rbc(survey: Survey) -> Outcomes:
    numbered = (rbc for rbc in survey.layout.rbcs if rbc.nid_rbc is not None)
    for first, repeat in _repeats(numbered, lambda rbc: rbc.nid_rbc):
        yield Breach(repeat, f"NID_RBC {repeat.nid_rbc} is already that of {first.id}. It must be unique.")


def _repeats(items: Iterable[N], key: Callable[[N], Hashable]) -> Iterator[tuple[N, N]]:
    seen: dict[Hashable, N] = {}
    for item in items:
        if (identity := key(item)) in seen:
            yield seen[identity], item
        else:
            seen[identity] = item


def _place(item: Named) -> str:
    return f", at {metres(item.at_m)} of track {item.track}" if isinstance(item, Spot) else ""
