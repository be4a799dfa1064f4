"""Decides whether a parameter applies to a part, and whether a value is required. None means unknown."""

from collections.abc import Mapping, Sequence

from rinf_contracts.catalogue.catalogue import Catalogue
from rinf_contracts.catalogue.model import Code, Condition, Parameter, Test
from rinf_contracts.network import Entry, Part

NATURE = "1.1.0.0.0.6"
LINK = "20"
NOT_ON_LINKS = ("1.1.1.1.", "1.1.1.2.", "1.1.1.3.")
"""Number prefixes of the infrastructure, energy and signalling parameters, which the law waives on link sections."""


class Circumstances:
    """Evaluates parameter conditions against the entries of a part and of its ancestors."""

    def __init__(self, catalogue: Catalogue, entries: Mapping[str, Sequence[Entry]]) -> None:
        self._catalogue = catalogue
        self._entries = entries

    @classmethod
    def of(cls, catalogue: Catalogue, part: Part, *holders: Part) -> "Circumstances":
        """Index a part and its ancestors. Their order is free, as each kind of part has its own numbers."""
        return cls(catalogue, {n: e for one in (*holders, part) for n, e in catalogue.index(one).items()})

    def applies(self, parameter: Parameter, group: str | None = None) -> bool | None:
        """Return whether the parameter may have a value: in the Set `group`, or anywhere on the part."""
        if parameter.number.startswith(NOT_ON_LINKS) and self.is_link:
            return False
        return _all_or_unknown(
            [self.holds(c, parameter, group) for c in parameter.conditions if c.effect == "only_when"]
        )

    @property
    def is_link(self) -> bool:
        return any(entry.given == LINK for entry in self._entries.get(NATURE, ()))

    def excluded_by(self, parameter: Parameter, group: str | None = None) -> Condition | None:
        """Return the first condition that is known to rule out a value."""
        for condition in parameter.conditions:
            if condition.effect == "only_when" and self.holds(condition, parameter, group) is False:
                return condition
        return None

    def required_by(self, parameter: Parameter, group: str | None = None) -> Condition | None:
        """Return the first condition that is known to require a value."""
        for condition in parameter.conditions:
            if condition.effect == "required_when" and self.holds(condition, parameter, group):
                return None if self.applies(parameter, group) is False else condition
        return None

    def holds(self, condition: Condition, parameter: Parameter, group: str | None = None) -> bool | None:
        return _all_or_unknown([self._evaluate(test, parameter, group) for test in condition.tests])

    def premises(self, test: Test, parameter: Parameter, group: str | None = None) -> Sequence[Entry]:
        """Return the entries that a test reads: those of the same Set if there are any, else all."""
        entries = self._entries.get(test.parameter, ())
        if group and parameter.set_group and parameter.set_group == self._catalogue[test.parameter].set_group:
            return [entry for entry in entries if entry.group == group] or entries
        return entries

    def _evaluate(self, test: Test, parameter: Parameter, group: str | None) -> bool | None:
        results = [
            (self._matches(test, entry), entry.given) for entry in self.premises(test, parameter, group)
        ]
        if len({value for result, value in results if result}) > test.several:
            return True
        return None if not results or any(result is None for result, _ in results) else False

    def _matches(self, test: Test, entry: Entry) -> bool | None:
        if entry.applies == "N":
            return False
        reading = self._catalogue.read(self._catalogue[test.parameter], entry.given)
        if reading is None:
            return None
        if test.at_least is not None:
            return reading >= test.at_least if isinstance(reading, int | float) else None
        if isinstance(reading, bool):
            value = "Y" if reading else "N"
        else:
            value = reading.code if isinstance(reading, Code) else str(reading)
        return value not in test.none_of and (not test.one_of or value in test.one_of)


def _all_or_unknown(results: Sequence[bool | None]) -> bool | None:
    if False in results:
        return False
    return None if None in results else True
