"""Counts as given the parameters that a part states by lying on linear elements."""

from collections.abc import Iterator

from rinf_contracts.network import REFERENCE_TAG, Kind, Part
from rinf_contracts.topology import fields
from rinf_query.api.datasets.quality.profiles import ParameterState, Profile, State
from rinf_topology.elements import text_of
from rinf_topology.placement import linear_elements_of, stated_location


def _given(number: str) -> ParameterState:
    return ParameterState(number, State.GIVEN, None)


_CONNECTIVITY = _given("1.1.1.0.1.2")
_GEOMETRY = {
    Kind.SECTION_TRACK: _given("1.1.1.0.1.1"),
    Kind.SECTION_SIGNAL: _given("1.1.1.3.14.6"),
    Kind.POINT_SIGNAL: _given("1.2.1.0.8.5"),
}


class PlacedParts:
    """Holds the parts back until all linear elements and net relations are known."""

    def __init__(self) -> None:
        self._drawn: set[str] = set()
        self._related: set[str] = set()
        self._parts: list[tuple[Kind, Profile, list[str], bool]] = []

    def add_topology(self, element: Part) -> None:
        if element.kind is Kind.NET_RELATION:
            self._related.update(linear_elements_of(element))
        elif element.kind is Kind.LINEAR_ELEMENT and text_of(element, fields.GEOMETRY):
            self._drawn.add(text_of(element, fields.ID) or "")

    def hold(self, part: Part, profile: Profile) -> bool:
        """Take a part whose profile the topology may add to. Return whether it is one."""
        if part.kind not in _GEOMETRY or part.field(REFERENCE_TAG) is None:
            return False
        self._parts.append((part.kind, profile, linear_elements_of(part), stated_location(part) is not None))
        return True

    def release(self) -> Iterator[tuple[Kind, Profile]]:
        while self._parts:
            kind, profile, ids, has_geometry = self._parts.pop()
            if has_geometry or (ids and self._drawn.issuperset(ids)):
                profile |= {_GEOMETRY[kind]}
            if kind is Kind.SECTION_TRACK and not self._related.isdisjoint(ids):
                profile |= {_CONNECTIVITY}
            yield kind, profile
