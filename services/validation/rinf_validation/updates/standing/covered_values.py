"""Uncovers the value of an update that a later, temporary one hides at the end of an element's validity."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from datetime import date

from rinf_contracts.differences.grouping import by_parameter
from rinf_contracts.network import Part
from rinf_contracts.standing_updates.traces import Trace
from rinf_contracts.values import Period
from rinf_validation.updates.editing.lists import with_entries


def uncover(part: Part, traces: Sequence[Trace], edge: date, days: Period) -> Part:
    """Return the part, which is valid on the day `edge`, as its updates meant it to be on days beyond that."""
    by_name: dict[str, list[Trace]] = defaultdict(list)
    for trace in reversed(traces):
        by_name[trace.change.parameter or ""].append(trace)
    for name, newest in by_name.items():
        if len(newest) < 2:
            continue
        shown = by_parameter(part).get(name, [])
        possible = [Counter(shown)]  # A revert has no effective dates, so its period alone proves nothing.
        for change in (each.change for each in newest):
            if change.period.covers(edge) and Counter(change.after) in possible:
                if change.period.overlaps(days):
                    part = (
                        part
                        if Counter(change.after) == possible[0]
                        else with_entries(part, shown, change.after)
                    )
                    break
                possible.append(Counter(change.before))
    return part


def still_needed(traces: Sequence[Trace], kept: Collection[Trace], since: date) -> list[Trace]:
    """Return the kept traces, and those of the same values that may hide them or be hidden on days from `since` on."""
    subjects = {(each.change.path, each.change.parameter) for each in kept if each.change.parameter}
    needed = []
    for each in reversed(traces):
        subject, days = (each.change.path, each.change.parameter), each.change.period
        if each in kept or (subject in subjects and days.last >= since):
            needed.append(each)
        if days == Period() and each in kept:
            subjects.discard(subject)
    return needed[::-1]
