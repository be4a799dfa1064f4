"""The way from an element to the parts that a change means, and editing at the end of it."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from rinf_contracts.differences import Step
from rinf_contracts.differences.grouping import by_step, step_to
from rinf_contracts.network import LAYOUTS, Kind, Part, describe
from rinf_contracts.updates import EVERY
from rinf_contracts.values import Period
from rinf_validation.datasets.id_matching import closest, listed
from rinf_validation.rules.update import AMBIGUOUS_TARGET, UNKNOWN_TARGET, Refused
from rinf_validation.updates.editing.periods import ALWAYS, applies_in, as_seen_inside

Path = tuple[Step, ...]
Edit = Callable[[list[Part], Period], list[Part]]
"""Takes all descriptions of one part, or none if it is absent, and the period in which the change holds."""


class Selector(NamedTuple):
    kind: Kind
    id: str | None
    """None means the only one there is."""


def resolve(descriptions: Sequence[Part], selectors: Sequence[Selector], window: Period) -> list[Path]:
    """The paths that the selectors mean. Raises `Refused` if there is none, or a choice is left open."""
    paths = _paths(descriptions, selectors, window)
    element = describe(descriptions[0].kind, descriptions[0].identity())
    if not paths:
        wanted = " on ".join(describe(kind, [repr(id)] if id else []) for kind, id in reversed(selectors))
        there = _paths(descriptions, [Selector(kind, EVERY) for kind, _ in selectors], window)
        when = "" if window == ALWAYS else " that is valid in the effective period"
        raise Refused(
            UNKNOWN_TARGET, f"The {element} has no {wanted}{when}. It has: {listed(map(_words, there))}."
        )
    for depth, (kind, id) in enumerate(selectors):
        choices: dict[Path, set[Step]] = {}
        for path in paths:
            choices.setdefault(path[:depth], set()).add(path[depth])
        if id != EVERY and any(len(steps) > 1 for steps in choices.values()):
            raise Refused(
                AMBIGUOUS_TARGET,
                f"Say which {LAYOUTS[kind].noun} of the {element} is meant, or write {EVERY} for each. "
                f"The choices are: {listed(map(_words, paths))}.",
            )
    return paths


def _paths(descriptions: Sequence[Part], selectors: Sequence[Selector], window: Period) -> list[Path]:
    current = [part for part in descriptions if applies_in(part, window)]
    if not selectors:
        return [()] if current else []
    kind, id = selectors[0]
    inner = by_step(part for holder in current for part in holder.parts if part.kind is kind)
    steps = list(inner) if id in (None, EVERY) else closest([id or ""], inner, lambda step: [step.id])
    return [(step, *rest) for step in steps for rest in _paths(inner[step], selectors[1:], window)]


def _words(path: Path) -> str:
    return ", ".join(describe(step.kind, [step.id]) for step in path)


def edited_at(descriptions: list[Part], path: Path, window: Period, edit: Edit) -> list[Part]:
    if not path:
        return edit(descriptions, window)
    result = []
    for holder in descriptions:
        if applies_in(holder, window):
            old = [part for part in holder.parts if part.kind is path[0].kind and step_to(part) == path[0]]
            new = edited_at(old, path[1:], as_seen_inside(holder, window), edit)
            if new != old:
                holder = with_parts(holder, {**by_step(holder.parts), path[0]: new}.values())
        result.append(holder)
    return result


def with_parts(holder: Part, groups: Iterable[Sequence[Part]]) -> Part:
    """The kinds go in the order of the XML schema."""
    order = LAYOUTS[holder.kind].holds
    parts = [part for group in groups for part in group]
    return replace(holder, parts=sorted(parts, key=lambda part: order.index(part.kind)))
