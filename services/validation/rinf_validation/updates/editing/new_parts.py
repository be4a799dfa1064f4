"""Adds the track or platform that a row of a request's sheet gives a value for, if the point lacks it."""

from rinf_contracts.network import LAYOUTS, Kind
from rinf_contracts.updates import Change, Operation
from rinf_contracts.values import Period
from rinf_validation.datasets.working_copy import WorkingCopy
from rinf_validation.rules.update import InvalidChangeError, UnknownTargetError
from rinf_validation.updates.editing.changes import apply_change, named_element
from rinf_validation.updates.editing.paths import resolve
from rinf_validation.updates.editing.selectors import selectors_of


def add_named_parts(
    copy: WorkingCopy, change: Change, manager: str, window: Period, line: int | None
) -> None:
    named = named_element(change)
    if named.kind is not Kind.OPERATIONAL_POINT:
        raise InvalidChangeError(
            "A sheet can add parts only to an operational point. Empty new_part_manager."
        )
    key, selectors = copy.find(*named), selectors_of(change, named.kind)
    for depth in range(1, len(selectors) + 1):
        try:
            resolve(copy[key], selectors[:depth], window)
        except UnknownTargetError:
            names = {LAYOUTS[kind].noun: id or "" for kind, id in selectors[:depth]}
            new = {"op": Operation.ADD, "point": change.point, "content": {"manager": manager}, **names}
            apply_change(copy, Change.model_validate(new), window, line)
