"""Applies a structural change, and finishes an update that has any."""

from collections.abc import Callable, Iterable

from rinf_contracts import limits
from rinf_contracts.findings import Occurrence
from rinf_contracts.network import ElementKey
from rinf_contracts.updates import Change, Operation
from rinf_contracts.values import Period
from rinf_validation.datasets.id_matching import loose_id
from rinf_validation.datasets.working_copy import point_ids
from rinf_validation.rules.update import IMPOSSIBLE_CHANGE
from rinf_validation.updates.structure.editor import Editor
from rinf_validation.updates.structure.join import join
from rinf_validation.updates.structure.rename import rename
from rinf_validation.updates.structure.renew import renew, report_not_renewed
from rinf_validation.updates.structure.split import split
from rinf_validation.updates.surroundings import Scope

_EDITS: dict[Operation, Callable[[Editor, Change, Period], None]] = {
    Operation.SPLIT: split,
    Operation.JOIN: join,
    Operation.RENAME: rename,
    Operation.RENEW: renew,
}


def apply_structural(editor: Editor, change: Change, window: Period, line: int | None) -> None:
    """Apply all of the change or none of it, so that one error causes no others. Raises `UpdateError`."""
    editor.line = line
    _note_other_edits(editor)
    with editor.copy.all_or_none():
        _EDITS[change.op](editor, change, window)
    editor.own_edits = editor.copy.edited()


def _note_other_edits(editor: Editor) -> None:
    """Subscribers are told that an element was split, and must not take that for all that happened to it."""
    own = editor.own_edits or {}
    editor.altered.update(
        key.identity for key, parts in editor.copy.edited().items() if own.get(key) is not parts
    )


def finish_structural(editor: Editor, changed: Iterable[ElementKey]) -> None:
    """Add the findings on the update as a whole. Raises `NotLoadedError`, since it changes more than it names."""
    report_not_renewed(editor)
    if not editor.successions:
        return
    if editor.own_edits is not None:
        _note_other_edits(editor)
        for number, each in enumerate(editor.successions):
            if not editor.altered.isdisjoint((each.predecessor, each.successor)):
                editor.successions[number] = each.model_copy(update={"altered": True})
    editor.require_loaded(Scope(points={loose_id(id) for key in changed for id in point_ids(key)}))
    if sum(len(each.model_dump_json().encode()) for each in editor.successions) > limits.SUCCESSION_BYTES:
        cause = (
            f"The list of the {len(editor.successions):,} elements that this update splits, joins or renames is "
            f"larger than the limit of {limits.in_words(limits.SUCCESSION_BYTES)}. Send it as several updates."
        )
        editor.findings.add(IMPOSSIBLE_CHANGE, Occurrence(), cause=cause)
