"""Rules, and the collector that groups their findings by cause."""

from collections import Counter
from dataclasses import dataclass

from rinf_contracts import limits
from rinf_contracts.findings import FindingGroup, Occurrence, Severity
from rinf_contracts.summaries import FindingCounts

RULES: dict[str, "Rule"] = {}
"""Every rule by its id, once its module is imported."""

_ALWAYS_LISTED = 10


@dataclass(frozen=True, slots=True, eq=False)
class Rule:
    id: str
    """A stable name, which programs filter on."""
    severity: Severity
    message: str
    """What is wrong and what to do. Its {fields} tell one cause from another."""
    blocks_updates: bool = False
    """Whether this is an error in a value that an update brings. In a full file it stays a warning."""

    def __post_init__(self) -> None:
        if RULES.setdefault(self.id, self) is not self:
            raise ValueError(f"Two rules have the id {self.id}")


class Findings:
    def __init__(self) -> None:
        self._groups: dict[tuple[Rule, tuple[str, ...]], FindingGroup] = {}
        self._causes: Counter[Rule] = Counter()
        self._listed = 0

    def add(self, rule: Rule, occurrence: Occurrence, **cause: str) -> None:
        group = self._groups.get((rule, tuple(cause.values()))) or self._open_group(rule, cause)
        group.count += 1
        if self._listed < limits.LISTED_FINDINGS or group.count <= _ALWAYS_LISTED:
            self._listed += 1
            group.occurrences.append(occurrence)

    def add_group(self, group: FindingGroup) -> None:
        """Add a group that another collector made."""
        self._groups[RULES[group.rule], (group.message,)] = group

    def groups(self) -> list[FindingGroup]:
        """Return the groups: errors first, then the commonest cause first."""
        found = (group for group in self._groups.values() if group.count)
        return sorted(found, key=lambda group: (group.severity is not Severity.ERROR, -group.count))

    def counts(self) -> FindingCounts:
        totals: Counter[Severity] = Counter()
        for group in self._groups.values():
            totals[group.severity] += group.count
        return FindingCounts(errors=totals[Severity.ERROR], warnings=totals[Severity.WARNING])

    def _open_group(self, rule: Rule, cause: dict[str, str]) -> FindingGroup:
        self._causes[rule] += 1
        if self._causes[rule] > limits.GROUPS_PER_RULE:
            cause = dict.fromkeys(cause, "(various)")
        group = FindingGroup(rule.id, rule.severity, rule.message.format(**cause), 0, [])
        return self._groups.setdefault((rule, tuple(cause.values())), group)
