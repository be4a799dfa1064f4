"""Builds the update that mends findings mechanically. What could be meant otherwise is left to a person."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from rinf_chassis.http.problems import Problem
from rinf_compatibility.harms import checked_parameters
from rinf_contracts import limits
from rinf_contracts.catalogue import Parameter, ValueType, load_catalogue
from rinf_contracts.network import Entry
from rinf_contracts.updates import Update
from rinf_query.api.datasets.templates.rows import Cells, UpdateTemplate
from rinf_query.api.datasets.work_list.places import PART_NOUNS, Found, StoredElements, located
from rinf_query.tables.submissions.finding_ids import listed_numbers

_Operands = dict[str, object]
_WITHOUT_VALUE = {"N": "not_applicable", "NYA": "not_yet_available"}


class _Mend(NamedTuple):
    words: str
    suits: Callable[[Parameter], bool]
    changes: Callable[[Parameter, Sequence[Entry]], list[_Operands]]
    """Given the parameter's entries in one part."""


def _is_unread(parameter: Parameter) -> bool:
    """Checks still read some retired parameters, such as the gauges of older files."""
    return parameter.number not in checked_parameters() | _deciding_others()


@cache
def _deciding_others() -> frozenset[str]:
    """Return the parameters whose value says whether one that is in force applies."""
    catalogue = load_catalogue()
    conditions = (each for p in catalogue.parameters if not p.retired for each in p.conditions)
    return frozenset(
        p.number for each in conditions for test in each.tests for p in catalogue.find(test.parameter)
    )


def _remove(_: Parameter, entries: Sequence[Entry]) -> list[_Operands]:
    return [{"op": "remove"}] if entries else []


def _is_no_sequence(parameter: Parameter) -> bool:
    """Two equal gradients may be two stretches of the track."""
    return parameter.type is not ValueType.GRADIENT_PROFILE


def _remove_copies(_: Parameter, entries: Sequence[Entry]) -> list[_Operands]:
    copies = [at + 1 for at, entry in enumerate(entries) if entry.given and entries.index(entry) < at]
    return [{"op": "remove", "entry_number": number} for number in reversed(copies)]


def _respell(parameter: Parameter, entries: Sequence[Entry]) -> list[_Operands]:
    """Write a lone, plain entry anew, which gives it the right ID."""
    if len(entries) != 1 or (entry := entries[0]).id == parameter.xml_ids[0]:
        return []
    if entry.group or entry.attributes or entry.children or entry.text:
        return []
    if entry.applicability in _WITHOUT_VALUE and not entry.value:
        return [{"op": "remove"}, {"op": _WITHOUT_VALUE[entry.applies]}]
    value = entry.given
    if entry.applicability == "Y" and value and load_catalogue().to_submitted(parameter, value) == value:
        return [{"op": "remove"}, {"op": "set", "value": value}]
    return []


_MENDS = {
    "parameter-retired": _Mend("Remove the retired values", _is_unread, _remove),
    "value-repeated": _Mend("Remove the copies", _is_no_sequence, _remove_copies),
    "parameter-misspelt": _Mend("Give the values their right ID", lambda each: not each.set_group, _respell),
}
MENDED_RULES = list(_MENDS)


def _mend_of(found: Found) -> tuple[_Mend, Parameter] | None:
    mend, at = _MENDS.get(found.rule), found.occurrence
    if mend and at.parameter and at.parameter in listed_numbers() and len(at.identity) in (1, 3):
        parameter = load_catalogue()[at.parameter]
        if not parameter.is_field and mend.suits(parameter):
            return mend, parameter
    return None


def describe_mend(found: Found) -> str | None:
    return suited[0].words if (suited := _mend_of(found)) else None


def mending_update(findings: Sequence[Found], elements: StoredElements, version: int) -> Update:
    catalogue = load_catalogue()
    changes: list[_Operands] = []
    mended: set[str] = set()
    for part, cells, own in located(filter(_mend_of, findings), elements, UpdateTemplate(catalogue, version)):
        index, done = catalogue.index(part), set()
        # One mend for a parameter, since a second would name entries that the first has removed.
        for found in sorted(own, key=lambda found: MENDED_RULES.index(found.rule)):
            if not (suited := _mend_of(found)) or suited[1].number in done:
                continue
            mend, parameter = suited
            entries = index.get(parameter.number, [])
            if any(entry.subset for entry in entries) or not (steps := mend.changes(parameter, entries)):
                continue
            done.add(parameter.number)
            mended.add(found.rule)
            changes += (_target(cells, found) | {"parameter": parameter.number} | step for step in steps)
    _require_some(len(changes))
    comment = f"Mechanical mend of findings: {', '.join(sorted(mended))}."
    return Update.model_validate({"base_version": version, "comment": comment, "changes": changes})


def _target(cells: Cells, found: Found) -> _Operands:
    """Name the element with its padding, which may be all that tells it from another."""
    names = (*PART_NOUNS, "effective_from", "effective_until")
    target: _Operands = {name: cells[name] for name in names if cells.get(name) is not None}
    identity = found.occurrence.identity
    if len(identity) == 1:
        return {"point": identity[0]} | target
    return {"section": dict(zip(("line", "start", "end"), identity, strict=True))} | target


def _require_some(changes: int) -> None:
    if not changes:
        raise Problem(
            422,
            "no-mechanical-mend",
            "None of these findings has a mechanical mend. Mend them in a sheet, or in your source system.",
        )
    if changes > limits.UPDATE_CHANGES:
        raise Problem(
            422,
            "mend-too-large",
            f"The update would have {changes:,} changes, and the limit is {limits.UPDATE_CHANGES:,}. "
            "Mend one group or one line at a time.",
        )
