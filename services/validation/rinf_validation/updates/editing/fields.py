"""Edits what a change names in a part: a field of the track-level network, its net references, or a parameter."""

from collections.abc import Callable

from rinf_contracts.json_format import InvalidJson, part_from_json
from rinf_contracts.json_format.faults import shown, suggestion
from rinf_contracts.json_format.model import Located
from rinf_contracts.json_format.shapes import SHAPES, SLOTS
from rinf_contracts.json_format.statements import as_text
from rinf_contracts.network import LAYOUTS, REFERENCE_TAG, TOPOLOGY_KINDS, Entry, Kind, Part
from rinf_contracts.topology.fields import FIELDS, ID, Field
from rinf_contracts.topology.readings import read_boolean
from rinf_contracts.updates import Change, Operation, Value
from rinf_contracts.values import read_number
from rinf_validation.datasets.id_matching import format_list
from rinf_validation.rules.context import REFERENCES
from rinf_validation.rules.update import InvalidChangeError, UnknownTargetError
from rinf_validation.updates.editing.entries import ParameterEdit
from rinf_validation.updates.editing.lists import replaced_at, with_entries


def value_edit(kind: Kind, change: Change) -> tuple[str, Callable[[Part], Part]]:
    """Return the name by which findings call what a change sets, and the edit of one description."""
    if change.parameter is None:
        return REFERENCES, _references_edit(kind, change)
    if field := _find_field(kind, change.parameter):
        return field.key, _FieldEdit(field, change)
    if kind is Kind.SIGNAL:
        keys = {slot.key: slot.name for slot in SLOTS[kind].values()}
        name = keys.get(change.parameter.strip().casefold(), change.parameter)
        kind, change = Kind.POINT_SIGNAL, change.model_copy(update={"parameter": name})
    edit = ParameterEdit(kind, change)
    return edit.parameter.number, edit


def _find_field(kind: Kind, name: str) -> Field | None:
    """Return the field with this key, or None for a parameter. Raises `UpdateError` if it can be neither."""
    fields = {field.key: field for field in FIELDS.get(kind, ())}
    field = fields.get(name.strip().casefold())
    if field is None and kind in TOPOLOGY_KINDS and kind is not Kind.SIGNAL:
        advice = suggestion(name, fields) or f" Its fields are: {', '.join(fields)}."
        raise UnknownTargetError(f"A {LAYOUTS[kind].noun} has no field {shown(name)}.{advice}")
    return field


class _FieldEdit:
    """A callable that applies a change of one field to a part, and returns the new part."""

    def __init__(self, field: Field, change: Change) -> None:
        self._field, self._change = field, change
        if field is ID:
            raise self._invalid("identifies the element. Withdraw the element and add a new one")
        if change.op not in (Operation.SET, Operation.ADD, Operation.REMOVE) or change.set is not None:
            raise self._invalid("is no parameter, so it has only a value. Set or remove that")
        if change.entry_number is not None:
            raise self._invalid("has no numbered entries. Name its value with old_value")

    def __call__(self, part: Part) -> Part:
        change = self._change
        present = [entry for entry in part.entries if entry.tag == self._field.tag]
        named = change.value if change.op is Operation.REMOVE else change.old_value
        selected = present if named is None else self._select(present, named)
        places = (
            [] if change.op is Operation.ADD else [at for at, each in enumerate(present) if each in selected]
        )
        new = replaced_at(present, places, [])
        if change.op is not Operation.REMOVE:
            added = self._entries(change.value, present)
            new = list(dict.fromkeys(replaced_at(present, places, added)))
            if not added or (len(new) > 1 and not self._field.repeats):
                raise self._invalid(f"takes one value{' or more' if self._field.repeats else ''}. Set that")
        return part if new == present else with_entries(part, present, new)

    def _select(self, present: list[Entry], named: Value | list[Value]) -> list[Entry]:
        if selected := [entry for entry in self._entries(named, present) if entry in present]:
            return selected
        choices = format_list((entry.given or "")[:100] for entry in present)
        raise UnknownTargetError(
            f"The {self._field.key} has not the value {shown(named)}. It has: {choices}."
        )

    def _entries(self, given: Value | list[Value] | None, present: list[Entry]) -> list[Entry]:
        """Return an entry for each value. One that means the same as a present entry is that entry."""
        known = {self._meaning(entry.given or ""): entry for entry in present}
        entries = []
        for value in given if isinstance(given, list) else [] if given is None else [given]:
            if not (text := as_text(value).strip()):
                raise self._invalid("is given an empty value. Give one, or use remove")
            meant = self._meaning(text)
            spelt = meant if isinstance(meant, str) else as_text(meant) if isinstance(meant, bool) else text
            entries.append(known.get(meant) or Entry(tag=self._field.tag, value=spelt))
        return entries

    def _meaning(self, text: str) -> Value:
        """Return a text's typed value. An unreadable one stays as typed, for the rules to reject."""
        meant: Value | None = None
        match self._field.type:
            case "number":
                meant = read_number(text)
            case "boolean":
                meant = read_boolean(text)
            case "code":
                meant = next((code for code in self._field.codes if code.casefold() == text.casefold()), None)
        return text if meant is None else meant

    def _invalid(self, why: str) -> InvalidChangeError:
        return InvalidChangeError(f"The {self._field.key} {why}.")


def _references_edit(kind: Kind, change: Change) -> Callable[[Part], Part]:
    """Return the edit that gives a part the change's net references in place of its own. Raises `UpdateError`."""
    if not issubclass(SHAPES[kind].struct, Located):
        raise InvalidChangeError(
            f"A {LAYOUTS[kind].noun} has no net references. Name what lies on the network."
        )
    try:
        new = part_from_json(kind, {"references": change.references}).entries
    except InvalidJson as error:
        raise InvalidChangeError(str(error)) from None
    return lambda part: with_entries(part, [each for each in part.entries if each.tag == REFERENCE_TAG], new)
