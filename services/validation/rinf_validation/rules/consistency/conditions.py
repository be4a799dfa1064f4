"""Rules about values that another parameter excludes or makes mandatory."""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from rinf_contracts.catalogue import Catalogue, Code, Condition, Parameter
from rinf_contracts.catalogue.applicability import LINK, NOT_ON_LINKS, Circumstances
from rinf_contracts.findings import Severity
from rinf_contracts.network import Entry, Kind
from rinf_validation.rules.context import PartContext
from rinf_validation.rules.findings import Findings, Rule

EXCLUDED_VALUE = Rule(
    "condition-excludes-value",
    Severity.WARNING,
    "{number} ({name}) has a value, but applies only when {condition}. "
    "Mark it as not applicable, or correct the parameter that it depends on.",
)
REQUIRED_VALUE = Rule(
    "condition-requires-value",
    Severity.WARNING,
    "{number} ({name}) is marked as not applicable, but is mandatory when {condition}. "
    "Give its value, or mark it as not yet available (NYA).",
)
REQUIRED_PARAMETER = Rule(
    "condition-requires-parameter",
    Severity.WARNING,
    "{number} ({name}) is absent, but is mandatory when {condition}. "
    "Add it with its value, or as not yet available (NYA).",
)
LINK_WITH_VALUES = Rule(
    "link-has-values",
    Severity.WARNING,
    "A track of a link section has infrastructure, energy or signalling values, which a link does not carry. "
    "Mark them as not applicable, or make the section a regular one.",
)

# Parameters that fell due after the table of 2019 are absent from nearly every file, as the XML schema has
# no ID for most. The quality report counts those against their deadline.
_LAST_DEADLINE_OF_2019 = "2021-01-16"
_EMPTY_VALUES = ("none", "n", "no", "0", "not applicable", "not defined")
_Entries = tuple[Entry, ...]


class _Violation(NamedTuple):
    rule: Rule
    parameter: Parameter
    condition: Condition
    entry: Entry | None
    detail: str


class _Subsystem:
    """Conditional parameters that are checked and cached together, since most tracks repeat the same entries."""

    def __init__(self, catalogue: Catalogue, kind: Kind, parameters: list[Parameter]) -> None:
        self._catalogue, self._kind, self._parameters = catalogue, kind, parameters
        premises = {test.parameter for p in parameters for c in p.conditions for test in c.tests}
        self._premises = frozenset(number for number in premises if catalogue[number].element is kind)
        self._of_ancestors = sorted(premises - self._premises)
        self._own = sorted(self._premises | {parameter.number for parameter in parameters})
        self._evaluate_cached = lru_cache(maxsize=4096)(self._evaluate)

    def violations(self, context: PartContext) -> tuple[_Violation, ...]:
        entries = context.entries
        if not self._of_ancestors and entries.keys().isdisjoint(self._premises):
            return ()
        held = tuple(
            (number, tuple(holder.entries[number]))
            for number in self._of_ancestors
            for holder in _ancestors(context)
            if number in holder.entries
        )
        own = tuple(chain.from_iterable(filter(None, map(entries.get, self._own))))
        return self._evaluate_cached(own, held)

    def _evaluate(self, own: _Entries, held: tuple[tuple[str, _Entries], ...]) -> tuple[_Violation, ...]:
        entries = {number: list(found) for number, found in held}
        for entry in own:
            if parameter := self._catalogue.of_entry(self._kind, entry):
                entries.setdefault(parameter.number, []).append(entry)
        circumstances = Circumstances(self._catalogue, entries)
        return tuple(
            _Violation(
                rule, parameter, condition, entry, _explain(circumstances, condition, parameter, entry)
            )
            for parameter in self._parameters
            for rule, condition, entry in self._check_parameter(
                circumstances, parameter, entries.get(parameter.number, [])
            )
        )

    def _check_parameter(
        self, circumstances: Circumstances, parameter: Parameter, entries: list[Entry]
    ) -> Iterator[tuple[Rule, Condition, Entry | None]]:
        if not entries and (condition := circumstances.required_by(parameter)) and _is_long_due(parameter):
            yield REQUIRED_PARAMETER, condition, None
        for group in dict.fromkeys(entry.group for entry in entries):
            members = [entry for entry in entries if entry.group == group]
            if all(entry.applies == "N" for entry in (members if parameter.set_group else entries)):
                if not parameter.retired and (condition := circumstances.required_by(parameter, group)):
                    yield REQUIRED_VALUE, condition, members[0]
            elif condition := circumstances.excluded_by(parameter, group):
                stated = [entry for entry in members if self._states_something(parameter, entry)]
                yield from ((EXCLUDED_VALUE, condition, entry) for entry in stated[:1])

    def _states_something(self, parameter: Parameter, entry: Entry) -> bool:
        """Return whether an entry has a real value: many managers write 'no', 'none' or '0' for N/A."""
        reading = self._catalogue.read(parameter, entry.given)
        text = reading.label if isinstance(reading, Code) else entry.given
        return text is not None and text.casefold() not in _EMPTY_VALUES


def check_conditions(context: PartContext, findings: Findings) -> None:
    if _is_on_link(context):
        _check_link(context, findings)
        return
    for subsystem in _subsystems(context.catalogue, context.part.kind):
        for rule, parameter, condition, entry, detail in subsystem.violations(context):
            if entry is None:
                occurrence = context.occurrence(parameter=parameter.number, detail=detail)
            else:
                occurrence = context.occurrence_at(entry, context.part.entries.index(entry), detail)
            findings.add(
                rule, occurrence, number=parameter.number, name=parameter.name, condition=condition.in_words
            )


def _is_on_link(context: PartContext) -> bool:
    if context.part.kind not in (Kind.SECTION_TRACK, Kind.SECTION_TUNNEL):
        return False
    return any((holder.part.value("SOLNature") or "").strip() == LINK for holder in _ancestors(context))


def _check_link(context: PartContext, findings: Findings) -> None:
    if context.part.kind is not Kind.SECTION_TRACK:
        return
    given = [
        entry
        for number, entries in context.entries.items()
        if number.startswith(NOT_ON_LINKS)
        for entry in entries
        if entry.given
    ]
    if given:
        detail = f"Values in all: {len(given)}."
        findings.add(LINK_WITH_VALUES, context.occurrence_at(given[0], detail=detail))


@lru_cache(maxsize=64)
def _subsystems(catalogue: Catalogue, kind: Kind) -> list[_Subsystem]:
    by_heading = defaultdict(list)
    for parameter in catalogue.parameters:
        if parameter.element is kind and parameter.conditions:
            by_heading[tuple(parameter.number.split(".")[:4])].append(parameter)
    return [_Subsystem(catalogue, kind, parameters) for parameters in by_heading.values()]


def _ancestors(context: PartContext) -> Iterator[PartContext]:
    while context.parent:
        context = context.parent
        yield context


def _is_long_due(parameter: Parameter) -> bool:
    return not parameter.retired and min(parameter.deadline, default="never") <= _LAST_DEADLINE_OF_2019


def _explain(
    circumstances: Circumstances, condition: Condition, parameter: Parameter, entry: Entry | None
) -> str:
    stated = (
        f"{premise.name} is {premise.given or ('not applicable' if premise.applies == 'N' else 'unknown')}"
        for test in condition.tests
        for premise in circumstances.premises(test, parameter, entry.group if entry else None)
    )
    return ", ".join(dict.fromkeys(stated))[:200] + "."
