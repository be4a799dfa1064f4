"""Sets, adds and removes the values of one parameter of one part."""

from collections.abc import Sequence

from msgspec.structs import replace

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.json_format.shapes import in_schema_order
from rinf_contracts.network import LAYOUTS, Entry, Kind, Part, describe
from rinf_contracts.updates import Change, Operation, Value
from rinf_validation.datasets.id_matching import closest, listed, match_id
from rinf_validation.rules.update import AMBIGUOUS_TARGET, IMPOSSIBLE_CHANGE, UNKNOWN_TARGET, Refused
from rinf_validation.updates.editing.values import blank_entry, mean_the_same, with_value

_APPLICABILITY = {Operation.NOT_APPLICABLE: "N", Operation.NOT_YET_AVAILABLE: "NYA"}


class ParameterEdit:
    """Call it with a part of the given kind, to get the changed part."""

    def __init__(self, kind: Kind, change: Change) -> None:
        self._change = change
        self.parameter, self._blank = blank_entry(kind, change.parameter or "")
        self._name = f"{self.parameter.number} ({self.parameter.name})"
        if self._blank.tag in LAYOUTS[kind].identity and kind in (Kind.OPERATIONAL_POINT, Kind.SECTION):
            raise self._impossible("identifies the element. Withdraw the element and add a new one")
        if (
            change.op not in (Operation.SET, Operation.ADD)
            and self._blank.applicability is None
            and (change.op is not Operation.REMOVE or not self.parameter.repeats)
        ):
            raise self._impossible("is mandatory, and always has a value. Set another")

    def __call__(self, part: Part) -> Part:
        present = load_catalogue().index(part).get(self.parameter.number, [])
        meant = self._meant(part, present)
        match self._change.op:
            case Operation.SET:
                new = self._set(part, meant)
            case Operation.ADD:
                new = self._add(part, meant)
            case Operation.REMOVE:
                if subset := next((entry.subset for entry in meant if entry.subset), None):
                    raise self._impossible(
                        f"comes from the subset {subset!r}. Set a value, or mark it not applicable"
                    )
                new = []
            case operation:
                new = self._without_value(part, present, meant, _APPLICABILITY[operation])
        if new == meant:
            return part
        # What a track had from a subset becomes its own, since its own entries hide all of the subset's.
        kept = [replace(entry, subset=None) for entry in present if entry not in meant]
        return with_entries(part, present, [*kept, *(replace(entry, subset=None) for entry in new)])

    def _meant(self, part: Part, present: list[Entry]) -> list[Entry]:
        change, meant = self._change, present
        if change.set is not None:
            meant = closest([change.set], present, lambda entry: [entry.group or ""])
            if not meant and change.op is not Operation.ADD and not match_id(change.set, self._sets(part)):
                raise self._absent(f"in the Set {change.set!r}", present)
        removes_value = change.op is Operation.REMOVE and change.value is not None
        named = change.value if removes_value else change.old_value
        if named is None:
            return meant
        found = [entry for entry in meant if any(self._is(entry, value) for value in _several(named))]
        if not found:
            raise self._absent(f"with the value {named!r}", present)
        return found

    def _set(self, part: Part, meant: list[Entry]) -> list[Entry]:
        values = self._values()
        replaces_all = isinstance(self._change.value, list)
        alike = replaces_all or all(mean_the_same(self.parameter, meant[0], entry) for entry in meant)
        if not alike or len({entry.group for entry in meant}) > 1:
            raise Refused(
                AMBIGUOUS_TARGET,
                f"{self._name} has several entries on {describe(part.kind, part.identity())}. Say which with set or "
                f"old_value, or give a list to replace them all. The choices are: {self._choices(meant)}.",
            )
        if meant and not replaces_all:
            return [
                entry if self._is(entry, values[0]) else with_value(self.parameter, entry, values[0])
                for entry in meant
            ]
        model = meant[0] if meant else self._fresh(part)
        return [
            next((entry for entry in meant if self._is(entry, value)), None)
            or with_value(self.parameter, model, value)
            for value in values
        ]

    def _add(self, part: Part, meant: list[Entry]) -> list[Entry]:
        if self._change.set is None and len({entry.group for entry in meant}) > 1:
            raise self._which_set([entry.group or "" for entry in meant])
        model = meant[0] if meant else self._fresh(part)
        entries = [entry for entry in meant if entry.applies == "Y" and (entry.given or entry.attributes)]
        for value in self._values():
            if not any(self._is(entry, value) for entry in entries):
                entries.append(with_value(self.parameter, model, value))
                if len(entries) > 1 and not self.parameter.repeats:
                    advice = ", or name a new Set" if self.parameter.set_group else ""
                    raise self._impossible(f"takes one value, and has one. Use set{advice}")
        return entries

    def _without_value(
        self, part: Part, present: list[Entry], meant: list[Entry], applies: str
    ) -> list[Entry]:
        if meant and all(entry.applies == applies for entry in meant):
            return meant
        groups = {entry.group: entry for entry in meant or [self._fresh(part)]}
        if any(entry.group in groups and entry not in meant for entry in present):
            raise self._impossible("has other values beside this one. Remove it, or leave out old_value")
        return [
            Entry(entry.id, applies, set=entry.set, tag=entry.tag, namespace=entry.namespace)
            for entry in groups.values()
        ]

    def _fresh(self, part: Part) -> Entry:
        """A first entry joins the Set that the other parameters of its group are in."""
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
        values = _several(self._change.value) if self._change.value is not None else []
        if not values or (len(values) > 1 and not self.parameter.repeats):
            raise self._impossible(
                f"takes one value{' or more' if self.parameter.repeats else ''}. Give that"
            )
        return values

    def _is(self, entry: Entry, value: Value) -> bool:
        return entry.given == value or mean_the_same(
            self.parameter, entry, with_value(self.parameter, entry, value)
        )

    def _choices(self, entries: Sequence[Entry]) -> str:
        words = load_catalogue().in_words
        return listed(
            words(self.parameter, entry) + (f" in the Set {entry.group!r}" if entry.group else "")
            for entry in entries
        )

    def _absent(self, which: str, present: Sequence[Entry]) -> Refused:
        return Refused(
            UNKNOWN_TARGET, f"{self._name} has no entry {which}. It has: {self._choices(present)}."
        )

    def _which_set(self, sets: Sequence[str]) -> Refused:
        return Refused(
            AMBIGUOUS_TARGET,
            f"Say with set where {self._name} belongs. The choices are: {listed(map(repr, sets))}.",
        )

    def _impossible(self, why: str) -> Refused:
        return Refused(IMPOSSIBLE_CHANGE, f"{self._name} {why}.")


def _several(value: Value | list[Value]) -> list[Value]:
    return value if isinstance(value, list) else [value]


def with_entries(part: Part, old: Sequence[Entry], new: Sequence[Entry]) -> Part:
    """The new entries take the place of the old ones, or else go last."""
    gone = set(old)
    place = next((index for index, entry in enumerate(part.entries) if entry in gone), len(part.entries))
    entries = [*part.entries[:place], *new, *(entry for entry in part.entries[place:] if entry not in gone)]
    return replace(part, entries=entries if old else in_schema_order(part.kind, entries))
