"""Sets, adds and removes the values of one parameter of one part."""

from collections.abc import Sequence

from msgspec.structs import replace

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.json_format.shapes import in_schema_order
from rinf_contracts.network import LAYOUTS, Entry, Kind, Part, describe
from rinf_contracts.updates import Change, Operation, Value
from rinf_validation.datasets.id_matching import best_matches, format_list, match_id
from rinf_validation.rules.update import AmbiguousTargetError, InvalidChangeError, UnknownTargetError
from rinf_validation.updates.editing.values import blank_entry, mean_the_same, with_value

_APPLICABILITY = {Operation.NOT_APPLICABLE: "N", Operation.NOT_YET_AVAILABLE: "NYA"}


class ParameterEdit:
    """A callable that applies a change of one parameter to a part of the given kind, and returns the new part."""

    def __init__(self, kind: Kind, change: Change) -> None:
        self._change = change
        self.parameter, self._blank = blank_entry(kind, change.parameter or "")
        self._name = f"{self.parameter.number} ({self.parameter.name})"
        if self._blank.tag in LAYOUTS[kind].identity and kind in (Kind.OPERATIONAL_POINT, Kind.SECTION):
            raise self._invalid("identifies the element. Withdraw the element and add a new one")
        if (
            change.op not in (Operation.SET, Operation.ADD)
            and self._blank.applicability is None
            and (change.op is not Operation.REMOVE or not self.parameter.repeats)
        ):
            raise self._invalid("is mandatory, and always has a value. Set another")

    def __call__(self, part: Part) -> Part:
        present = load_catalogue().index(part).get(self.parameter.number, [])
        selected = self._select(part, present)
        match self._change.op:
            case Operation.SET:
                new = self._set(part, selected)
            case Operation.ADD:
                new = self._add(part, selected)
            case Operation.REMOVE:
                if subset := next((entry.subset for entry in selected if entry.subset), None):
                    raise self._invalid(
                        f"comes from the subset {subset!r}. Set a value, or mark it not applicable"
                    )
                new = []
            case operation:
                new = self._without_value(part, present, selected, _APPLICABILITY[operation])
        if new == selected:
            return part
        # What a track had from a subset becomes its own, since its own entries hide all of the subset's.
        kept = [replace(entry, subset=None) for entry in present if entry not in selected]
        return with_entries(part, present, [*kept, *(replace(entry, subset=None) for entry in new)])

    def _select(self, part: Part, present: list[Entry]) -> list[Entry]:
        change, selected = self._change, present
        if change.set is not None:
            selected = best_matches([change.set], present, lambda entry: [entry.group or ""])
            if not selected and change.op is not Operation.ADD and not match_id(change.set, self._sets(part)):
                raise self._absent(f"in the Set {change.set!r}", present)
        removes_value = change.op is Operation.REMOVE and change.value is not None
        named = change.value if removes_value else change.old_value
        if named is None:
            return selected
        found = [entry for entry in selected if any(self._has_value(entry, v) for v in _as_list(named))]
        if not found:
            raise self._absent(f"with the value {named!r}", present)
        return found

    def _set(self, part: Part, selected: list[Entry]) -> list[Entry]:
        values = self._values()
        replaces_all = isinstance(self._change.value, list)
        alike = replaces_all or all(mean_the_same(self.parameter, selected[0], entry) for entry in selected)
        if not alike or len({entry.group for entry in selected}) > 1:
            raise AmbiguousTargetError(
                f"{self._name} has several entries on {describe(part.kind, part.identity())}. Say which with set or "
                f"old_value, or give a list to replace them all. The choices are: {self._choices(selected)}."
            )
        if selected and not replaces_all:
            return [
                entry if self._has_value(entry, values[0]) else with_value(self.parameter, entry, values[0])
                for entry in selected
            ]
        model = selected[0] if selected else self._new_entry(part)
        return [
            next((entry for entry in selected if self._has_value(entry, value)), None)
            or with_value(self.parameter, model, value)
            for value in values
        ]

    def _add(self, part: Part, selected: list[Entry]) -> list[Entry]:
        if self._change.set is None and len({entry.group for entry in selected}) > 1:
            raise self._which_set([entry.group or "" for entry in selected])
        model = selected[0] if selected else self._new_entry(part)
        entries = [entry for entry in selected if entry.applies == "Y" and (entry.given or entry.attributes)]
        for value in self._values():
            if not any(self._has_value(entry, value) for entry in entries):
                entries.append(with_value(self.parameter, model, value))
                if len(entries) > 1 and not self.parameter.repeats:
                    advice = ", or name a new Set" if self.parameter.set_group else ""
                    raise self._invalid(f"takes one value, and has one. Use set{advice}")
        return entries

    def _without_value(
        self, part: Part, present: list[Entry], selected: list[Entry], applies: str
    ) -> list[Entry]:
        if selected and all(entry.applies == applies for entry in selected):
            return selected
        groups = {entry.group: entry for entry in selected or [self._new_entry(part)]}
        if any(entry.group in groups and entry not in selected for entry in present):
            raise self._invalid("has other values beside this one. Remove it, or leave out old_value")
        return [
            Entry(entry.id, applies, set=entry.set, tag=entry.tag, namespace=entry.namespace)
            for entry in groups.values()
        ]

    def _new_entry(self, part: Part) -> Entry:
        """Return a blank entry, in the Set that the other parameters of its group are in."""
        sets = self._sets(part)
        if self._change.set is not None:
            return replace(self._blank, set=next(iter(match_id(self._change.set, sets)), self._change.set))
        if len(sets) > 1:
            raise self._which_set(sets)
        return replace(self._blank, set=sets[0] if sets else None)

    def _sets(self, part: Part) -> list[str]:
        group = self.parameter.set_group
        members = zip(load_catalogue().of_entries(part), part.entries, strict=True)
        names = (
            entry.set
            for other, entry in members
            if group and other and other.set_group == group and entry.group
        )
        return list(dict.fromkeys(filter(None, names)))

    def _values(self) -> list[Value]:
        values = _as_list(self._change.value) if self._change.value is not None else []
        if not values or (len(values) > 1 and not self.parameter.repeats):
            raise self._invalid(f"takes one value{' or more' if self.parameter.repeats else ''}. Give that")
        return values

    def _has_value(self, entry: Entry, value: Value) -> bool:
        parameter = self.parameter
        return entry.given == value or mean_the_same(parameter, entry, with_value(parameter, entry, value))

    def _choices(self, entries: Sequence[Entry]) -> str:
        words = load_catalogue().in_words
        return format_list(
            words(self.parameter, entry) + (f" in the Set {entry.group!r}" if entry.group else "")
            for entry in entries
        )

    def _absent(self, which: str, present: Sequence[Entry]) -> UnknownTargetError:
        return UnknownTargetError(f"{self._name} has no entry {which}. It has: {self._choices(present)}.")

    def _which_set(self, sets: Sequence[str]) -> AmbiguousTargetError:
        return AmbiguousTargetError(
            f"Say with set where {self._name} belongs. The choices are: {format_list(map(repr, sets))}."
        )

    def _invalid(self, why: str) -> InvalidChangeError:
        return InvalidChangeError(f"{self._name} {why}.")


def _as_list(value: Value | list[Value]) -> list[Value]:
    return value if isinstance(value, list) else [value]


def with_entries(part: Part, old: Sequence[Entry], new: Sequence[Entry]) -> Part:
    """Return the part with the new entries in place of the old ones, or in schema order if there were none."""
    gone = set(old)
    place = next((index for index, entry in enumerate(part.entries) if entry in gone), len(part.entries))
    entries = [*part.entries[:place], *new, *(entry for entry in part.entries[place:] if entry not in gone)]
    return replace(part, entries=entries if old else in_schema_order(part.kind, entries))
