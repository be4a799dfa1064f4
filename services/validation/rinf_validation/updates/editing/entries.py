"""Sets, adds and removes the values of one parameter of one part."""

from collections.abc import Sequence

from msgspec.structs import replace

from rinf_contracts.catalogue import ValueType, load_catalogue
from rinf_contracts.network import LAYOUTS, Entry, Kind, Part, describe
from rinf_contracts.updates import Change, Operation, Value
from rinf_validation.datasets.id_matching import best_matches, format_list, match_id
from rinf_validation.rules.update import AmbiguousTargetError, InvalidChangeError, UnknownTargetError
from rinf_validation.updates.editing.lists import replaced_at, with_entries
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
        places = self._select(part, present)
        selected = [present[place] for place in places]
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
                new = self._without_value(part, present, places, _APPLICABILITY[operation])
        if new == selected:
            return part
        entries = self._inserted(present, places, new) if self._change.op is Operation.ADD else None
        # What a track had from a subset becomes its own, since its own entries hide all of the subset's.
        own = [replace(entry, subset=None) for entry in entries or replaced_at(present, places, new)]
        return with_entries(part, present, own)

    def _select(self, part: Part, present: list[Entry]) -> list[int]:
        """Return the places in `present` of the entries that the change is about."""
        change, places = self._change, list(range(len(present)))
        if change.set is not None:
            places = best_matches([change.set], places, lambda place: [present[place].group or ""])
            if not places and change.op is not Operation.ADD and not match_id(change.set, self._sets(part)):
                raise self._absent(f"in the Set {change.set!r}", present)
        removes_value = change.op is Operation.REMOVE and change.value is not None
        named = change.value if removes_value else change.old_value
        if named is not None:
            places = [at for at in places if any(self._has_value(present[at], v) for v in _as_list(named))]
            if not places:
                raise self._absent(f"with the value {named!r}", present)
        if change.entry_number is not None and change.op is not Operation.ADD:
            if change.entry_number - 1 not in places:
                which = f"number {change.entry_number}" + (
                    "" if named is None else f" with the value {named!r}"
                )
                raise self._absent(which, present)
            return [change.entry_number - 1]
        if self._is_sequence and len(places) > 1 and named is not None and not isinstance(named, list):
            raise AmbiguousTargetError(
                f"{self._name} has the value {named!r} more than once. Say which entry with entry_number. "
                f"The choices are: {format_list(str(place + 1) for place in places)}."
            )
        return places

    @property
    def _is_sequence(self) -> bool:
        """Whether equal entries are different things: two stretches of one gradient, not one gauge said twice."""
        return self.parameter.type is ValueType.GRADIENT_PROFILE

    def _set(self, part: Part, selected: list[Entry]) -> list[Entry]:
        values = self._values()
        replaces_all = isinstance(self._change.value, list)
        alike = replaces_all or all(mean_the_same(self.parameter, selected[0], entry) for entry in selected)
        is_profile = self._is_sequence and len(selected) > 1 and not replaces_all
        if not alike or is_profile or len({entry.group for entry in selected}) > 1:
            raise AmbiguousTargetError(
                f"{self._name} has several entries on {describe(part.kind, part.identity())}. Say which with set, "
                "old_value or entry_number, or give a list to replace them all. "
                f"The choices are: {self._choices(selected)}."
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
        entries = [entry for entry in selected if _is_given(entry)]
        again = self._is_sequence and self._change.entry_number is not None
        for value in self._values():
            if again or not any(self._has_value(entry, value) for entry in entries):
                entries.append(with_value(self.parameter, model, value))
                if len(entries) > 1 and not self.parameter.repeats:
                    advice = ", or name a new Set" if self.parameter.set_group else ""
                    raise self._invalid(f"takes one value, and has one. Use set{advice}")
        return entries

    def _inserted(self, present: list[Entry], places: list[int], new: list[Entry]) -> list[Entry]:
        """Return all entries, with the added ones at the number that the change gives, or after their Set's."""
        stay = [place for place in places if _is_given(present[place])]
        number, gone = self._change.entry_number, set(places) - set(stay)
        if number is not None and number > len(present) + 1:
            raise self._absent(f"number {number - 1} for the new one to follow", present)
        at = number - 1 if number else places[-1] + 1 if places else len(present)
        kept = [(place, entry) for place, entry in enumerate(present) if place not in gone]
        before, after = [e for place, e in kept if place < at], [e for place, e in kept if place >= at]
        return [*before, *new[len(stay) :], *after]

    def _without_value(
        self, part: Part, present: list[Entry], places: list[int], applies: str
    ) -> list[Entry]:
        selected = [present[place] for place in places]
        if selected and all(entry.applies == applies for entry in selected):
            return selected
        groups = {entry.group: entry for entry in selected or [self._new_entry(part)]}
        if sum(entry.group in groups for entry in present) > len(selected):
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


def _is_given(entry: Entry) -> bool:
    return entry.applies == "Y" and bool(entry.given or entry.attributes)
