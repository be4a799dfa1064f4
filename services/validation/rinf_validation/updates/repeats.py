"""Keeps a finding once for a part that dated changes have split into several descriptions."""

from collections import Counter
from collections.abc import Hashable, Iterable
from math import ceil

from rinf_contracts.findings import FindingGroup, Occurrence
from rinf_contracts.network import Part
from rinf_validation.datasets.counting import named_parts
from rinf_validation.rules.consistency.parts import VALID_OUTSIDE_PARENT
from rinf_validation.rules.context import label_of


def fingerprint(group: FindingGroup, occurrence: Occurrence) -> Hashable:
    """Return what stays the same about a finding when its part is split. The dates that it quotes do not."""
    value = None if group.rule == VALID_OUTSIDE_PARENT.id else occurrence.value
    return group.rule, group.message, occurrence.identity, occurrence.element, occurrence.parameter, value


def drop_repeats(groups: Iterable[FindingGroup], descriptions: Iterable[Part]) -> None:
    """Drop in place what only repeats for another period. A fault that one description has twice stays twice."""
    periods = _periods_by_label(descriptions)
    for group in groups if periods else ():
        found = Counter(fingerprint(group, each) for each in group.occurrences if each.element in periods)
        seen: Counter[Hashable] = Counter()
        kept = []
        for each in group.occurrences:
            if count := periods.get(each.element or ""):
                seen[same := fingerprint(group, each)] += 1
                if seen[same] > ceil(found[same] / count):
                    continue
            kept.append(each)
        group.count -= len(group.occurrences) - len(kept)
        group.occurrences = kept


def _periods_by_label(descriptions: Iterable[Part]) -> dict[str, int]:
    """Return how many descriptions each part has that has several, by the name that findings give it."""
    seen: Counter[tuple[str, Hashable]] = Counter()

    def visit(part: Part, label: str, path: Hashable) -> None:
        seen[label, path] += 1
        for inner, name in named_parts(part.parts):
            visit(inner, f"{label}, {label_of(inner.kind, inner.identity())}", (path, name))

    for element in descriptions:
        visit(element, label_of(element.kind, element.identity()), (element.kind, element.identity()))
    return {label: count for (label, _), count in sorted(seen.items(), key=lambda each: each[1]) if count > 1}
