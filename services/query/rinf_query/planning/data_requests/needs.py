"""Works out which values a row still needs from one track, siding or platform.

A rule ends at its first missing value. So each possible answer is tried, to learn what the rule would ask for next.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from rinf_compatibility.evaluator import Evaluator
from rinf_compatibility.facts import TrackFacts
from rinf_compatibility.gaps import GapKind
from rinf_compatibility.rows import PARAMETERS, CheckRow
from rinf_contracts.catalogue import Parameter, ValueType, load_catalogue
from rinf_contracts.network import Entry

_MAX_TRIED_CODES = 24
"""The lists that decide what a rule reads next are all shorter."""
_CONTACT_LINE = "ECS_SystemType"
_SET_LEADERS = {
    "contact_line_system": _CONTACT_LINE,
    "train_detection": "CTD_DetectionSystem",
    "etcs": "CPE_Level",
}
_READ_TOGETHER = {"EPA_TSIHeads": "EPA_OtherHeads"}
"""A rule names the first of the two, whichever it lacks."""


class Need(NamedTuple):
    name: str
    """The parameter's XML ID."""
    set: str | None
    after: str | None
    """The missing parameter on whose value it depends whether this one is needed."""


def needs_of(evaluator: Evaluator, row: CheckRow, facts: TrackFacts) -> list[Need]:
    found = _explore(evaluator, row, facts)
    return [
        Need(name, group, after)
        for name, after in found.items()
        for group in _sets_in_need(evaluator, row, facts, name)
    ]


def unusable(facts: TrackFacts, name: str) -> list[Entry]:
    """Return the entries that apply, but give the check no value."""
    return [
        each for each in facts.entries(name) if each.applies != "N" and facts.value_of(name, each) is None
    ]


def is_stated(facts: TrackFacts, name: str) -> bool:
    return bool(facts.entries(name)) and not unusable(facts, name)


def _is_given(facts: TrackFacts, name: str) -> bool:
    return bool(facts.values(name)) and not unusable(facts, name)


def _explore(evaluator: Evaluator, row: CheckRow, start: TrackFacts) -> dict[str, str | None]:
    found: dict[str, str | None] = {}
    waiting: list[tuple[TrackFacts, tuple[str, ...], tuple[str, ...]]]
    waiting = [(start, _lacking(evaluator, row, start), ())]
    for facts, lacking, assumed in waiting:  # Breadth first, so that a sure need is found as such.
        names = [name for name in lacking if name not in assumed and not (assumed and _is_given(start, name))]
        if not names:
            continue
        for name in names:
            found.setdefault(name, assumed[-1] if assumed else None)
        branches: dict[tuple[str, ...], TrackFacts] = {}
        for answered in _with_answers(facts, names[0]):
            branches.setdefault(_lacking(evaluator, row, answered), answered)
        waiting += [(answered, left, (*assumed, names[0])) for left, answered in branches.items()]
    return found


def _lacking(evaluator: Evaluator, row: CheckRow, facts: TrackFacts) -> tuple[str, ...]:
    result, _ = evaluator.apply_rule(row, facts)
    numbers = {gap.name for gap in result.gaps if gap.kind is GapKind.MANAGER}
    names = [name for name in PARAMETERS[row] if _number_of(facts, name) in numbers] if numbers else []
    return tuple(_meant(facts, name) for name in names)


def _number_of(facts: TrackFacts, name: str) -> str | None:
    try:
        return facts.parameter(name).number
    except KeyError:  # The row reads it on another kind of part.
        return None


def _meant(facts: TrackFacts, name: str) -> str:
    other = _READ_TOGETHER.get(name)
    return other if other and is_stated(facts, name) and not is_stated(facts, other) else name


def _with_answers(facts: TrackFacts, name: str) -> Iterator[TrackFacts]:
    blank = unusable(facts, name)
    kept = [entry for entry in facts.entries(name) if entry not in blank and entry.applies != "N"]
    sets = list(dict.fromkeys(entry.group for entry in blank)) or [None]
    for text in (*_answers(facts.parameter(name)), None):
        new = [Entry(name, "Y" if text else "N", text, set=group) for group in sets]
        yield replace(facts, index={**facts.index, name: (*kept, *new)})


@cache
def _answers(parameter: Parameter) -> tuple[str, ...]:
    """Return the values that could lead a rule on. No rule goes on after a figure."""
    if parameter.type is ValueType.BOOLEAN:
        return ("Y", "N")
    codes = load_catalogue().codes(parameter) if parameter.type is ValueType.CODE else None
    return tuple(code.code for code in codes.codes[:_MAX_TRIED_CODES]) if codes else ()


def _sets_in_need(evaluator: Evaluator, row: CheckRow, facts: TrackFacts, name: str) -> list[str | None]:
    """Return the Sets that lack the value, without those of a system that the train cannot use."""
    own = [entry.group for entry in facts.entries(name)]
    leader = _SET_LEADERS.get(facts.parameter(name).set_group or "", _CONTACT_LINE if any(own) else "")
    systems = list(dict.fromkeys(entry.group for entry in facts.entries(leader)))
    blank = [entry.group for entry in unusable(facts, name)]
    is_shared = not set(own) <= set(systems) - {None}
    sets = list(
        dict.fromkeys([*blank, *(() if is_shared else (each for each in systems if each not in own))])
    )
    if len(systems) > 1 and leader == _CONTACT_LINE:
        alone = {group: facts.without_sets(set(systems) - {group}) for group in sets}
        sets = [group for group in sets if name in _explore(evaluator, row, alone[group])] or sets
    return sets or [next(iter(own), None)]
