"""Resolves the paths from an element to the parts that a change selects, and edits those parts."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from rinf_contracts.differences import Step
from rinf_contracts.differences.grouping import by_step, step_to
from rinf_contracts.network import LAYOUTS, Kind, Part, describe
from rinf_contracts.updates import EVERY
from rinf_contracts.values import Period
from rinf_validation.datasets.id_matching import best_matches, format_list
from rinf_validation.rules.update import AmbiguousTargetError, UnknownTargetError
from rinf_validation.updates.editing.periods import ALWAYS, applies_in, inner_window

Path = tuple[Step, ...]
Edit = Callable[[list[Part], Period], list[Part]]
"""Takes all descriptions of one part, or none if it is absent, and the period in which the change holds."""


class Selector(NamedTuple):
    kind: Kind
    id: str | None
    """None selects the only part of this kind."""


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
    current = [part for part in descriptions if applies_in(part, window)]
    if not selectors:
        return [()] if current else []
    kind, id = selectors[0]
    inner = by_step(part for holder in current for part in holder.parts if part.kind is kind)
    steps = list(inner) if id in (None, EVERY) else best_matches([id or ""], inner, lambda step: [step.id])
    return [(step, *rest) for step in steps for rest in _paths(inner[step], selectors[1:], window)]


def _describe_path(path: Path) -> str:
    return ", ".join(describe(step.kind, [step.id]) for step in path)


def edit_at(descriptions: list[Part], path: Path, window: Period, edit: Edit) -> list[Part]:
    if not path:
        return edit(descriptions, window)
    result = []
    for holder in descriptions:
        if applies_in(holder, window):
            old = [part for part in holder.parts if part.kind is path[0].kind and step_to(part) == path[0]]
            new = edit_at(old, path[1:], inner_window(holder, window), edit)
            if new != old:
                holder = with_parts(holder, {**by_step(holder.parts), path[0]: new}.values())
        result.append(holder)
    return result


def with_parts(holder: Part, groups: Iterable[Sequence[Part]]) -> Part:
    """Return the holder with these parts, their kinds in the order of the XML schema."""
    order = LAYOUTS[holder.kind].holds
    parts = [part for group in groups for part in group]
    return replace(holder, parts=sorted(parts, key=lambda part: order.index(part.kind)))
