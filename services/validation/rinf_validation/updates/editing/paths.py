"""Resolves the paths from an element to the parts that a change selects, and edits those parts."""

from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from typing import NamedTuple

from msgspec.structs import replace

from rinf_contracts.differences import Step
from rinf_contracts.differences.grouping import by_step, step_to
from rinf_contracts.network import LAYOUTS, Kind, Part, describe
from rinf_contracts.updates import EVERY
from rinf_contracts.values import Period
from rinf_validation.datasets.id_matching import best_matches, format_list
from rinf_validation.rules.update import AmbiguousTargetError, UnknownTargetError
from rinf_validation.updates.editing.periods import (
    ALWAYS,
    Coalesced,
    applies_in,
    edit_near,
    inner_window,
    valid_in,
)

Path = tuple[Step, ...]
Edit = Callable[[list[Part], Period], list[Part]]
"""Takes all descriptions of one part, or none if it is absent, and the period in which the change holds."""


class Selector(NamedTuple):
    kind: Kind
    id: str | None
    """None selects the only part of this kind."""


class _GroupedParts(list[Part]):
    """A holder's parts that remember their groups, so that the next change need not read the ID of each."""

    def __init__(self, groups: dict[Step, list[Part]]) -> None:
        super().__init__(chain.from_iterable(groups.values()))
        self.groups = groups


def _groups(holder: Part) -> dict[Step, list[Part]]:
    return holder.parts.groups if isinstance(holder.parts, _GroupedParts) else by_step(holder.parts)


def resolve(descriptions: Sequence[Part], selectors: Sequence[Selector], window: Period) -> list[Path]:
    """Return the paths that the selectors match. Raises `UpdateError` if there is none, or they are ambiguous."""
    paths = _paths(descriptions, selectors, window)
    element = describe(descriptions[0].kind, descriptions[0].identity())
    if not paths:
        wanted = " on ".join(describe(kind, [repr(id)] if id else []) for kind, id in reversed(selectors))
        there = _paths(descriptions, [Selector(kind, EVERY) for kind, _ in selectors], window)
        when = "" if window == ALWAYS else " that is valid in the effective period"
        raise UnknownTargetError(
            f"The {element} has no {wanted}{when}. It has: {format_list(map(_describe_path, there))}."
        )
    for depth, (kind, id) in enumerate(selectors):
        choices: dict[Path, set[Step]] = {}
        for path in paths:
            choices.setdefault(path[:depth], set()).add(path[depth])
        if id != EVERY and any(len(steps) > 1 for steps in choices.values()):
            raise AmbiguousTargetError(
                f"Say which {LAYOUTS[kind].noun} of the {element} is meant, or write {EVERY} for each. "
                f"The choices are: {format_list(map(_describe_path, paths))}."
            )
    return paths


def _paths(descriptions: Sequence[Part], selectors: Sequence[Selector], window: Period) -> list[Path]:
    current = valid_in(descriptions, window)
    if not selectors:
        return [()] if current else []
    kind, id = selectors[0]
    inner: dict[Step, list[Part]] = {}
    for holder in current:
        for step, parts in _groups(holder).items():
            if step.kind is kind:
                inner.setdefault(step, []).extend(valid_in(parts, window))
    steps = list(inner) if id in (None, EVERY) else best_matches([id or ""], inner, lambda step: [step.id])
    return [(step, *rest) for step in steps for rest in _paths(inner[step], selectors[1:], window)]


def _describe_path(path: Path) -> str:
    return ", ".join(describe(step.kind, [step.id]) for step in path)


def edit_at(descriptions: list[Part], path: Path, window: Period, edit: Edit) -> list[Part]:
    if not path:
        return edit(descriptions, window)
    return edit_near(
        descriptions, window, lambda near: [_edit_inside(each, path, window, edit) for each in near]
    )


def _edit_inside(holder: Part, path: Path, window: Period, edit: Edit) -> Part:
    if not applies_in(holder, window):
        return holder
    step, groups = path[0], _groups(holder)
    old = groups.get(step, [])
    new = edit_at(old, path[1:], inner_window(holder, window), edit)
    if new == old:
        return holder
    groups = {**groups, step: new}
    if not (
        new and isinstance(new, Coalesced) and step_to(new[0]) == step
    ):  # The edit may have changed an ID.
        return with_parts(holder, groups.values())
    order = LAYOUTS[holder.kind].holds
    in_order = sorted(groups.items(), key=lambda group: order.index(group[0].kind))
    return replace(holder, parts=_GroupedParts(dict(in_order)))


def with_parts(holder: Part, groups: Iterable[Sequence[Part]]) -> Part:
    """Return the holder with these parts, their kinds in the order of the XML schema."""
    order = LAYOUTS[holder.kind].holds
    parts = [part for group in groups for part in group]
    return replace(holder, parts=sorted(parts, key=lambda part: order.index(part.kind)))
