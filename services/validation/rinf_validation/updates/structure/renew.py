"""Extends the validity of a line or a whole dataset."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from msgspec.structs import replace

from rinf_contracts.differences.grouping import by_step
from rinf_contracts.network import TOPOLOGY_KINDS, ElementKey, Kind, Part
from rinf_contracts.updates import Change
from rinf_contracts.values import Period, validity
from rinf_validation.datasets.id_matching import format_list
from rinf_validation.datasets.working_copy import WorkingCopy
from rinf_validation.rules.topology.links import Link, link_to, links_in
from rinf_validation.rules.update import AmbiguousTargetError, InvalidChangeError
from rinf_validation.updates.editing.periods import ALWAYS, DAY
from rinf_validation.updates.structure.editor import NOT_RENEWED, Editor
from rinf_validation.updates.structure.rename import find_line

_PLACES = (Kind.OPERATIONAL_POINT, Kind.SECTION)


def renew(editor: Editor, change: Change, window: Period) -> None:
    """Move one last day. What ends on another may have been closed on purpose, so it is only reported."""
    if window != ALWAYS:
        raise InvalidChangeError("renew brings its own date. Send it without effective dates.")
    copy, until = editor.copy, change.valid_until
    assert until is not None
    keys = _scope(editor, change.line)
    ending = change.ending_on or _commonest_end(copy, keys, until)
    if until < ending:
        raise InvalidChangeError(
            f"The validity ends on {ending}, which is after {until}. Give a later day, or shorten it with set_validity."
        )
    if not any(ending in _last_days(copy[key]) for key in keys) and change.ending_on:
        days = sorted({day for key in keys for day in _last_days(copy[key])} - {date.max})
        raise InvalidChangeError(
            f"Nothing here ends on {ending}. The last days are: {format_list(map(str, days))}."
        )
    for key in keys:
        if (parts := _renewed(copy[key], ending, until)) != copy[key]:
            copy.put(key, parts, line=editor.line)
        editor.to_renew[key] = until


def report_not_renewed(editor: Editor) -> None:
    """Warn of what still ends earlier, once all renewals of the update are applied."""
    for key, until in editor.to_renew.items():
        for day in sorted(set(_last_days(editor.copy[key]))):
            if day < until:
                editor.warn(NOT_RENEWED, key, day=str(day))


def _scope(editor: Editor, line: str | None) -> list[ElementKey]:
    """Return the elements to renew. One that a split, a join or a renaming has ended stays ended."""
    copy = editor.copy
    keys = [key for key in copy.keys() if key.kind in (*_PLACES, *TOPOLOGY_KINDS)]  # noqa: SIM118
    if line is not None:
        name = find_line(copy, line)
        own = [key for key in keys if key.kind is Kind.SECTION and key.identity[0].strip() == name]
        ends = {id.strip() for key in own for id in key.identity[1:]}
        own += [key for key in keys if key.kind is Kind.OPERATIONAL_POINT and key.identity[0].strip() in ends]
        keys = own + _topology_under(copy, own, [key for key in keys if key.kind in TOPOLOGY_KINDS])
    steps = [*editor.context.earlier, *editor.successions]
    ended = {(each.predecessor, each.effective_from - DAY) for each in steps if each.effective_from}
    ended |= {(each.successor, each.effective_until) for each in steps if each.effective_until}
    return [key for key in keys if (key.identity, validity(_last(copy[key])).last) not in ended]


def _topology_under(
    copy: WorkingCopy, own: Sequence[ElementKey], keys: Sequence[ElementKey]
) -> list[ElementKey]:
    """Return the elements of the track-level network that the points and sections name, and those that lie there."""
    named = links_in(part for key in own for part in copy[key])
    linear = {link for link in named if link.kind is Kind.LINEAR_ELEMENT}
    uses: dict[ElementKey, set[Link]] = {key: links_in(copy[key]) for key in keys} if named else {}
    on_line = {
        key
        for key, links in uses.items()
        if (under := {link for link in links if link.kind is Kind.LINEAR_ELEMENT}) and under <= linear
    }
    named = named.union(*(uses[key] for key in on_line))
    return [key for key in keys if key in on_line or link_to(key) in named]


def _commonest_end(copy: WorkingCopy, keys: Iterable[ElementKey], until: date) -> date:
    ends = Counter(max(validity(part).last for part in copy[key]) for key in keys if key.kind in _PLACES)
    ranked = ends.most_common(2)
    choices = format_list(f"{day} ({count:,})" for day, count in ends.most_common() if day < until)
    if not ranked or ranked[0][0] == date.max:
        raise InvalidChangeError(
            "Most points and sections here have no last day, so they need no renewal. To renew those that have "
            f"one, give it as ending_on. The earlier last days are: {choices}."
        )
    if len(ranked) > 1 and ranked[0][1] == ranked[1][1]:
        raise AmbiguousTargetError(
            f"Say with ending_on which last day is to be renewed. The choices are: {choices}."
        )
    return ranked[0][0]


def _last(descriptions: Sequence[Part]) -> Part:
    return max(descriptions, key=lambda part: validity(part).last)


def _last_days(descriptions: Sequence[Part]) -> Iterator[date]:
    """Yield the last day of an element, and of each part that it has at its end."""
    if descriptions:
        yield validity(last := _last(descriptions)).last
        for parts in by_step(last.parts).values():
            yield from _last_days(parts)


def _renewed(descriptions: Sequence[Part], ending: date, until: date) -> list[Part]:
    """Renew the last description. Parts without an ID share theirs, so each that ends on that day counts."""
    end = validity(_last(descriptions)).last
    return [_renew_part(it, ending, until) if validity(it).last == end else it for it in descriptions]


def _renew_part(part: Part, ending: date, until: date) -> Part:
    renewed = {
        id(old): new
        for group in by_step(part.parts).values()
        for old, new in zip(group, _renewed(group, ending, until), strict=True)
    }
    days = validity(part)
    is_due = days.last == ending != until and not days.is_empty
    last = until.isoformat() if is_due else part.valid_until
    return replace(part, valid_until=last, parts=[renewed[id(each)] for each in part.parts])
