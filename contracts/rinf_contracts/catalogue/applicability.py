"""Whether a parameter applies to a part, and whether a value is due. None stands for unknown."""

from collections.abc import Mapping, Sequence

from rinf_contracts.catalogue.catalogue import Catalogue
from rinf_contracts.catalogue.model import Code, Condition, Parameter, Test
from rinf_contracts.network import Entry, Part

NATURE = "1.1.0.0.0.6"
LINK = "20"
NOT_ON_LINKS = ("1.1.1.1.", "1.1.1.2.", "1.1.1.3.")
"""The law asks for no infrastructure, energy or signalling parameter on a link section."""


class Circumstances:
    """The entries of a part and of the parts that hold it, by parameter number."""

    def __init__(self, catalogue: Catalogue, entries: Mapping[str, Sequence[Entry]]) -> None:
        self._catalogue = catalogue
        self._entries = entries

    @classmethod
    def of(cls, catalogue: Catalogue, part: Part, *holders: Part) -> "Circumstances":
        """Each kind of part has numbers of its own, so the holders come in any order."""
        return cls(catalogue, {n: e for one in (*holders, part) for n, e in catalogue.index(one).items()})

    def applies(self, parameter: Parameter, group: str | None = None) -> bool | None:
        """Whether a value makes sense: in the Set `group`, or anywhere on the part."""
        if parameter.number.startswith(NOT_ON_LINKS) and self.is_link:
            return False
        return _all(
            [self.holds(c, parameter, group) for c in parameter.conditions if c.effect == "only_when"]
        )

    @property
    def is_link(self) -> bool:
        return any(entry.given == LINK for entry in self._entries.get(NATURE, ()))

    def excluded_by(self, parameter: Parameter, group: str | None = None) -> Condition | None:
        """The first condition that is known to rule a value out."""
        for condition in parameter.conditions:
            if condition.effect == "only_when" and self.holds(condition, parameter, group) is False:
                return condition
        return None

    def required_by(self, parameter: Parameter, group: str | None = None) -> Condition | None:
        """The first condition that is known to make a value due."""
        for condition in parameter.conditions:
            if condition.effect == "required_when" and self.holds(condition, parameter, group):
                return None if self.applies(parameter, group) is False else condition
        return None

    def holds(self, condition: Condition, parameter: Parameter, group: str | None = None) -> bool | None:
        return _all([self._passes(test, parameter, group) for test in condition.tests])

    def premises(self, test: Test, parameter: Parameter, group: str | None = None) -> Sequence[Entry]:
        """The entries that a test looks at: those of the same Set if there are any, else all."""
        entries = self._entries.get(test.parameter, ())
        if group and parameter.set_group and parameter.set_group == self._catalogue[test.parameter].set_group:
            return [entry for entry in entries if entry.group == group] or entries
        return entries

    def _passes(self, test: Test, parameter: Parameter, group: str | None) -> bool | None:
        answers = [
            (self._answer(test, entry), entry.given) for entry in self.premises(test, parameter, group)
        ]
        if len({value for answer, value in answers if answer}) > test.several:
            return True
        return None if not answers or any(answer is None for answer, _ in answers) else False

    def _answer(self, test: Test, entry: Entry) -> bool | None:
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


def _all(answers: Sequence[bool | None]) -> bool | None:
    if False in answers:
        return False
    return None if None in answers else True
