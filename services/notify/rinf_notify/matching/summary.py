"""Summarises matches as counts and sentences."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice

from rinf_contracts.differences import Difference, DifferenceKind, in_words
from rinf_contracts.differences.views import ChangedElement
from rinf_contracts.network import LAYOUTS, TOPOLOGY_KINDS, Kind, describe
from rinf_contracts.successions import ElementName, SuccessionView
from rinf_contracts.summaries import ChangeCounts, ChangeSummary
from rinf_notify.changes.model import ChangeSet, MatchableChange
from rinf_notify.matching.matcher import Match

FIRST_LINES = 10
NOUNS = {"sections": "section", "operational_points": "operational point", "topology": "track-level element"}


def pluralize(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def counts(matches: Sequence[Match]) -> ChangeSummary:
    counted = Counter((match.change.kind, match.kind) for match in matches)

    def of(*kinds: Kind) -> ChangeCounts:
        added, withdrawn, *changed = (sum(counted[kind, each] for kind in kinds) for each in DifferenceKind)
        return ChangeCounts(added=added, withdrawn=withdrawn, changed=sum(changed))

    return ChangeSummary(
        operational_points=of(Kind.OPERATIONAL_POINT), sections=of(Kind.SECTION), topology=of(*TOPOLOGY_KINDS)
    )


def summary(change_set: ChangeSet, matches: Sequence[Match]) -> str:
    """Return one line, such as 'CZ version 7: 2 sections changed, 1 operational point added'."""
    counted = counts([match for match in matches if not match.change.succession])
    plain = (
        f"{pluralize(count, noun)} {happened}"
        for field, noun in NOUNS.items()
        for happened, count in getattr(counted, field)
        if count
    )
    figures = ", ".join([*_succeeded(matches), *plain])
    day = change_set.day
    occasion = f"as of {day.day} {day:%B %Y}" if change_set.takes_effect else f"version {change_set.version}"
    return f"{change_set.dataset} {occasion}: {figures}"


def _succeeded(matches: Sequence[Match]) -> Iterator[str]:
    """Count the elements that were split, joined or renamed, whether the old or the new ones match."""
    replaced: dict[tuple[Kind, str], set[str]] = defaultdict(set)
    for change in (match.change for match in matches):
        if view := _succession(change):
            for each in view.predecessors or [ElementName.of(change.identity)]:
                is_joint = view.how == "joined" and each.kind is Kind.OPERATIONAL_POINT
                replaced[each.kind, "removed by the join" if is_joint else view.how].add(each.element)
    for (kind, how), elements in sorted(replaced.items(), reverse=True):
        yield f"{pluralize(len(elements), LAYOUTS[kind].noun)} {how}"


def _succession(change: MatchableChange) -> SuccessionView | None:
    return SuccessionView.model_validate_json(change.succession) if change.succession else None


def first_lines(change_set: ChangeSet, matches: Sequence[Match]) -> list[str]:
    """Describe the first differences, the most important kinds first, so that new dates never hide a new value."""
    ordered = sorted(
        matches,
        key=lambda match: (list(DifferenceKind).index(match.kind), match.change.kind in TOPOLOGY_KINDS),
    )
    lines = (_sentence(change_set, match, each) for match in ordered for each in match.differences())
    return list(islice(lines, FIRST_LINES))


def changed_element(change_set: ChangeSet, match: Match) -> ChangedElement:
    differences = match.differences()
    element = ChangedElement.of(match.change.key, differences, today=change_set.day)
    element.succession = _succession(match.change)
    element.title = match.change.title or None
    for view, difference in zip(element.differences, differences, strict=True):
        view.in_words = _sentence(change_set, match, difference)
    return element


def _sentence(change_set: ChangeSet, match: Match, difference: Difference) -> str:
    kind, title = match.change.kind, match.change.title
    title = describe(kind, [title]) if kind in TOPOLOGY_KINDS else title
    if (view := _succession(match.change)) and not difference.path and not difference.parameter:
        return view.sentence(title)
    if change_set.takes_effect and difference.kind is DifferenceKind.VALIDITY:
        applies = any(period.covers(change_set.day) for period in difference.valid_after)
        return f"{title}: {'now applies' if applies else 'no longer applies'}"
    return in_words(difference, title, today=change_set.day, kind=kind)
