"""Turns the names in a filter into what changes bear, and says what the register does not have.

What is missing is accepted, since a subscription may be made before its dataset's first submission.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from rinf_chassis.db.normalisation import plain_words
from rinf_chassis.http.problems import Problem
from rinf_notify.changes.model import normalise_id, normalise_manager
from rinf_notify.matching.filters import Filter, SectionName
from rinf_notify.subscriptions.register_names import NamedPoint, RegisterNames, datasets_of, ends_of

_MAX_LISTED = 10
_MAX_WARNINGS_OF_A_KIND = 5
_OTHER_SPELLINGS = {"EL": "GR", "GR": "EL", "UK": "GB", "GB": "UK"}


@dataclass(frozen=True)
class FilterResolver:
    filter: Filter
    names: RegisterNames

    def resolved(self) -> Filter:
        """Return the filter with IDs for points' names, and datasets and countries spelt as in the register."""
        filter = self.filter
        spelt = filter.model_copy(
            update={
                "datasets": _each(filter.datasets, self._dataset),
                "countries": _each(filter.countries, self._country),
            }
        )
        to_id = FilterResolver(spelt, self.names)._id
        sections = [
            each.model_copy(update={"start": to_id(each.start), "end": to_id(each.end)})
            for each in filter.sections or ()
        ]
        points = _each(filter.points, to_id)
        return spelt.model_copy(update={"points": points, "sections": sections or None})

    def warnings(self) -> list[str]:
        filter, names = self.filter, self.names
        points = [*(filter.points or ()), *ends_of(filter)]
        return [
            *_about(filter.datasets, names.countries.__contains__, self._missing_dataset),
            *_about(filter.countries, set(names.countries.values()).__contains__, self._missing_country),
            *_about(
                filter.managers, lambda code: normalise_manager(code) in names.managers, self._missing_manager
            ),
            *_about(filter.lines, lambda line: normalise_id(line) in names.lines, self._missing_line),
            *_about(points, self._is_point, self._missing_point),
            *_capped([text for each in filter.sections or () if (text := self._missing_section(each))]),
        ]

    def _dataset(self, name: str) -> str:
        alike = [each for each in self.names.countries if each.lower() == name.lower()]
        return alike[0] if len(alike) == 1 else name

    def _country(self, code: str) -> str:
        stated, other = self.names.countries.values(), _OTHER_SPELLINGS.get(code, code)
        return other if code not in stated and other in stated else code

    def _is_point(self, id: str) -> bool:
        return normalise_id(id) in self.names.points

    def _called(self, text: str) -> list[NamedPoint]:
        """Return the points with this name or location code, in the filter's datasets and countries."""
        named = self.names.named.get(plain_words(text), [])
        datasets = datasets_of(self.filter, self.names) if named else []
        return [point for point in named if point.dataset in datasets]

    def _id(self, text: str) -> str:
        named = [] if self._is_point(text) else self._called(text)
        if len({normalise_id(point.id) for point in named}) > 1:
            raise Problem(
                422,
                "ambiguous-point",
                f"filter: several operational points are called {text!r}: {_listed(named)}. Give the ID of each "
                "that you mean.",
                candidates=[point._asdict() for point in named],
            )
        return named[0].id if named else text

    def _missing_dataset(self, name: str) -> str:
        alike = [each for each in self.names.countries if name.lower() in each.lower()]
        return f"There is no dataset {name!r} yet.{_hint(alike)}"

    def _missing_country(self, code: str) -> str:
        stated = sorted(filter(None, set(self.names.countries.values())))
        return f"No dataset states the country {code} yet." + f" They state {_listed(stated)}." * bool(stated)

    def _missing_manager(self, code: str) -> str:
        codes = sorted(min(spellings) for spellings in self.names.managers.values())
        known = f" Managers go by their codes: {_listed(codes)}." if codes else ""
        return f"No point or section has the manager {code!r} yet.{known}"

    def _missing_line(self, line: str) -> str:
        words = plain_words(line)
        alike = [min(each) for key, each in self.names.lines.items() if words and words in plain_words(key)]
        return (
            f"No point or section is on a line {line!r} yet.{_hint(sorted(alike, key=lambda e: (len(e), e)))}"
        )

    def _missing_point(self, text: str) -> str:
        if named := self._called(text):
            return (
                f"{text!r} is no ID, but the name of {_listed(named)}. "
                "It raises no alert until you save the filter again."
            )
        if elsewhere := self.names.named.get(plain_words(text)):
            return (
                f"{text!r} is the name of {_listed(elsewhere)}, outside the filter's datasets and countries."
            )
        similar = self.names.similar.get(plain_words(text), [])
        return f"No operational point has the ID {text!r} yet, and none has that name.{_hint(similar)}"

    def _missing_section(self, section: SectionName) -> str | None:
        ends = section.start, section.end
        if not all(map(self._is_point, ends)):
            return None  # That end has its own warning.
        lines = self.names.sections.get(frozenset(map(normalise_id, ends)))
        if not lines:
            return (
                f"No section runs from {section.start} to {section.end} yet. A section joins neighbouring points: "
                "for a longer way, subscribe to its line or to a saved route."
            )
        if section.line and normalise_id(section.line) not in lines:
            where = f"{section.start} to {section.end}"
            return f"No section from {where} is on a line {section.line!r} yet.{_hint(sorted(lines))}"
        return None


def _each(values: Sequence[str] | None, resolve: Callable[[str], str]) -> list[str] | None:
    return [resolve(value) for value in values] if values else None


def _about(
    values: Iterable[str] | None, exists: Callable[[str], bool], say: Callable[[str], str]
) -> list[str]:
    missing = [value for value in dict.fromkeys(values or ()) if not exists(value)]
    return _capped([*map(say, missing[:_MAX_WARNINGS_OF_A_KIND]), *missing[_MAX_WARNINGS_OF_A_KIND:]])


def _capped(warnings: list[str]) -> list[str]:
    more = len(warnings) - _MAX_WARNINGS_OF_A_KIND
    return warnings[:_MAX_WARNINGS_OF_A_KIND] + [f"The same holds for {more:,} more."] * (more > 0)


def _listed(values: Sequence[object]) -> str:
    more = len(values) - _MAX_LISTED
    return ", ".join(map(str, values[:_MAX_LISTED])) + f" and {more:,} more" * (more > 0)


def _hint(values: Sequence[object]) -> str:
    return f" Did you mean {_listed(values)}?" if values else ""
