"""Translates between the IRIs that a manager gave to parts and the register's own."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from datetime import UTC, datetime
from itertools import product

from rinf_contracts.differences import Step
from rinf_contracts.differences.grouping import step_to
from rinf_contracts.network import TOPOLOGY_KINDS, Part
from rinf_contracts.values import Period, validity
from rinf_rdf import Context
from rinf_rdf.from_3_1.containment import IS_PART_OF
from rinf_rdf.terms import Triple
from rinf_rdf.writer import subjects_of
from rinf_validation.datasets.working_copy import WorkingCopy
from rinf_validation.updates.editing.periods import ALWAYS, applies_in

_Place = tuple[tuple[Step, ...], tuple[Period | None, ...]]
"""The path to a part, and the periods of it and its holders, the innermost first. None stands for any period."""


class IriAliases:
    """Maps a manager's IRIs to the register's. One may mean several: a tunnel on each track, a track per period."""

    def __init__(self, copy: WorkingCopy, iris: Collection[str], context: Context, window: Period) -> None:
        days = Period(datetime.now(UTC).date()) if window == ALWAYS else window
        self._all: dict[str, list[str]] = defaultdict(list)
        self._current: dict[str, list[str]] = defaultdict(list)
        self._elements: set[str] = set()
        """The IRIs of the track-level network. As an object, one means the element in all its periods."""
        for key in sorted(copy.keys()) if iris else ():
            current = {id(part) for part in _valid_in(copy[key], days)}
            for part, subject in subjects_of(copy[key], context):
                iri = part.identity()[0].strip() if part.kind in TOPOLOGY_KINDS else part.iri
                if iri in iris:
                    self._all[f"<{iri}>"].append(subject)
                    self._current[f"<{iri}>"] += [subject] if id(part) in current else []
                    self._elements.update([f"<{iri}>"] if part.kind in TOPOLOGY_KINDS else [])

    def resolve(self, triple: Triple) -> list[Triple]:
        subject, predicate, term = triple
        subjects, terms = (
            self._current.get(each) or self._all.get(each) or [each] for each in (subject, term)
        )
        if term in self._elements:
            terms = [term]
        pairs = [(a, b) for a, b in product(subjects, terms) if _is_parent(a, b) or _is_parent(b, a)]
        if not pairs:  # Then any one copy of what is held or named will do.
            pairs = list(
                product(subjects[:1], terms) if predicate == IS_PART_OF else product(subjects, terms[:1])
            )
        return [(one, predicate, other) for one, other in pairs]


def _valid_in(parts: Sequence[Part], days: Period) -> list[Part]:
    valid = [part for part in parts if applies_in(part, days)]
    return valid + [inner for part in valid for inner in _valid_in(part.parts, days)]


def _is_parent(holder: str, inner: str) -> bool:
    return inner.rpartition("/")[2].startswith(holder.rpartition("/")[2][:-1] + ":")


def restore_iris(old: Sequence[Part], new: Sequence[Part]) -> None:
    """Give the manager's IRIs back to the descriptions of a part that was read back under the register's."""
    given: dict[_Place, Part] = {}
    for part, places in _with_places(old):
        for place in places:
            given.setdefault(place, part)
    for part, places in _with_places(new):
        if earlier := next((given[place] for place in places if place in given), None):
            part.iri, part.given_terms = part.iri or earlier.iri, earlier.given_terms


def _with_places(
    parts: Sequence[Part], path: tuple[Step, ...] | None = None, outer: tuple[Period, ...] = ()
) -> Iterator[tuple[Part, list[_Place]]]:
    """Yield the descriptions and their descendants, each with the places that match it, the closest match first."""
    for part in parts:
        own, periods = () if path is None else (*path, step_to(part)), (validity(part), *outer)
        yield part, [(own, pattern) for pattern in product(*((days, None) for days in periods))]
        yield from _with_places(part.parts, own, periods)
