"""Makes the updates since a release was scheduled stand against it, also those that the last full file agrees with.

Such an update has ceased to stand, because a weekly file has caught up with it or because it has restored that file's
value. The release was made without it all the same.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import msgspec

from rinf_contracts.network import ElementKey, same_content
from rinf_contracts.records import compress, encode_parts
from rinf_contracts.standing_updates.traces import Trace, trace_update
from rinf_contracts.updated_elements import UpdatedElement
from rinf_validation.datasets.decision import LaterUpdate, PublishedState
from rinf_validation.datasets.working_copy import load_parts
from rinf_validation.updates.revert import revert


def with_later_updates(published: PublishedState) -> PublishedState:
    """Return the state as if the last full file had lacked the later updates."""
    by_element: dict[ElementKey, list[LaterUpdate]] = defaultdict(list)
    # The elements of a split must stay or go together, and the file may have described just some of them anew.
    additions = [each for each in published.later_updates if each.revision.before is None]
    adding, added = {each.id for each in additions}, {each.revision.key for each in additions}
    for each in published.later_updates:
        if each.id not in adding and each.revision.key not in added:
            by_element[each.revision.key].append(each)
    updated = dict(published.updated)
    for key, updates in by_element.items():
        current = published.elements.get(key)
        if element := _without(updates, updated.get(key, UpdatedElement(current, current))):
            updated[key] = element
    return replace(published, updated=updated)


def _without(updates: Sequence[LaterUpdate], element: UpdatedElement) -> UpdatedElement | None:
    """Take the updates, newest first, out of what the file said. Return None if it has none of them."""
    history = element.history()
    filed, traced = history.filed, {each.update for each in history.traces}
    traces = msgspec.json.decode(element.kept_traces or "[]", type=list[Trace])
    for id, version, periods, revision in updates:
        before, after = load_parts(revision.before), load_parts(revision.after)
        filed = revert(before, after, filed, skip_conflicts=True)
        if id not in traced:
            traces += trace_update(id, version, periods, before, after)
    if same_content(filed, history.filed):
        return None
    return element._replace(
        filed=compress(encode_parts(filed)) if filed else None,
        kept_traces=msgspec.json.encode(sorted(traces, key=lambda each: each.version)).decode(),
    )
