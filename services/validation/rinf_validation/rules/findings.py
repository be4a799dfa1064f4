"""Rules, and the collector that groups their findings by cause."""

from dataclasses import dataclass

from rinf_contracts.findings import FindingGroup, Occurrence, Severity
from rinf_contracts.summaries import FindingCounts


@dataclass(frozen=True, slots=True)
class Rule:
    """`id` is stable. `message` says what is wrong and what to do; its {fields} tell one cause from another."""

    id: str
    severity: Severity
    message: str


class Findings:
    def __init__(self) -> None:
        self._groups: dict[tuple[Rule, tuple[tuple[str, str], ...]], list[Occurrence]] = {}

    def add(self, rule: Rule, occurrence: Occurrence, **cause: str) -> None:
        self._groups.setdefault((rule, tuple(cause.items())), []).append(occurrence)

    def groups(self) -> list[FindingGroup]:
        """Errors first, and the commonest cause first."""
        groups = [
            FindingGroup(rule.id, rule.severity, rule.message.format(**dict(cause)), len(places), places)
            for (rule, cause), places in self._groups.items()
        ]
        return sorted(groups, key=lambda group: (group.severity is not Severity.ERROR, -group.count))

    def counts(self) -> FindingCounts:
        totals = dict.fromkeys(Severity, 0)
        for (rule, _), places in self._groups.items():
            totals[rule.severity] += len(places)
        return FindingCounts(errors=totals[Severity.ERROR], warnings=totals[Severity.WARNING])
