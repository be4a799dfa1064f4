"""The harm that a finding of validation does, by which every list of findings is ranked.

It is looked up when findings are read, so that those stored by earlier releases have one too.
"""

from collections.abc import Iterable, Sequence
from enum import StrEnum
from functools import cache
from typing import Protocol

from rinf_compatibility.rows import PARAMETERS, load_toml
from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.findings import FindingGroup, Severity


class Harm(StrEnum):
    """What a finding does to those who use the data, the worst first."""

    BREAKING = "breaking"
    WRONG = "wrong"
    OVERDUE = "overdue"
    HARMLESS = "harmless"


class _Place(Protocol):
    @property
    def parameter(self) -> str | None: ...


HARMS = tuple(Harm)
EXAMPLES = 10
"""A group is judged by this many of its occurrences, which are the ones that its summary keeps."""

_TABLE = load_toml("harms")
UNUSABLE_VALUE_RULES: tuple[str, ...] = tuple(_TABLE["unusable_value"])
HARM_OF_WARNING = {rule: harm for harm in Harm for rule in _TABLE[harm]} | dict.fromkeys(
    UNUSABLE_VALUE_RULES, Harm.WRONG
)
_PRECEDENCE = {rule: place for place, rule in enumerate(_TABLE[Harm.BREAKING])}
_SECTION_LENGTH = "1.1.0.0.0.5"


@cache
def checked_parameters() -> frozenset[str]:
    """Return the numbers of the parameters that a route check reads, for its verdict or to advise."""
    return _numbers(name for names in PARAMETERS.values() for name in names)


@cache
def _decisive_parameters() -> frozenset[str]:
    deciding = (name for row, names in PARAMETERS.items() for name in names if name not in row.advisory)
    return _numbers(deciding) | {_SECTION_LENGTH}


def _numbers(names: Iterable[str]) -> frozenset[str]:
    return frozenset(parameter.number for name in names for parameter in load_catalogue().find(name))


def harm_of(rule: str, severity: Severity, places: Sequence[_Place] = ()) -> Harm:
    """Return the harm of a rule's findings at these places. A rule that is not listed counts as wrong."""
    if severity is Severity.ERROR:
        return Harm.BREAKING
    if rule in UNUSABLE_VALUE_RULES and any(
        place.parameter in _decisive_parameters() for place in places[:EXAMPLES]
    ):
        return Harm.BREAKING
    return HARM_OF_WARNING.get(rule, Harm.WRONG)


def rank(rule: str, severity: Severity, harm: Harm, count: int) -> tuple[bool, int, int, int]:
    """Return the sort key of a group: errors first, then by harm, then the commonest."""
    is_warning = severity is not Severity.ERROR
    precedence = _PRECEDENCE.get(rule, len(_PRECEDENCE)) if is_warning else 0
    return is_warning, HARMS.index(harm), precedence, -count


def ranked(groups: Iterable[FindingGroup]) -> list[FindingGroup]:
    """Sort groups by `rank`. Those that tie keep their order."""
    return sorted(
        groups, key=lambda g: rank(g.rule, g.severity, harm_of(g.rule, g.severity, g.occurrences), g.count)
    )
