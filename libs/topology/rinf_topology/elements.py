"""Typed readings of linear elements, net relations and kilometre posts."""

from typing import NamedTuple, Self

from rinf_contracts.catalogue.geometry import Path
from rinf_contracts.network import Part
from rinf_contracts.topology import fields
from rinf_contracts.topology.fields import Field
from rinf_contracts.topology.readings import read_boolean, read_navigability, short_id
from rinf_contracts.values import Period, read_number, validity
from rinf_topology.geometry import length_of, line_of


def text_of(part: Part, field: Field) -> str | None:
    """Return a field's value without padding. IDs are compared in this form."""
    return (part.value(field.tag) or "").strip() or None


def name_of(part: Part) -> str:
    """Return the name of an element of the track-level network, or else its short ID."""
    name = text_of(part, fields.NAME) or (part.value("SIG_Name") or "").strip()
    return name or short_id(text_of(part, fields.ID) or "")


class End(NamedTuple):
    """One of the two ends of a linear element."""

    element: str
    at_origin: bool

    @property
    def opposite(self) -> "End":
        return End(self.element, not self.at_origin)


class LinearElement(NamedTuple):
    id: str
    length_m: float | None
    """As stated, or else that of the course. None if there is neither."""
    course: Path
    """From the origin. Empty if the element has no line in degrees as its geometry."""
    valid: Period = Period()

    @classmethod
    def of(cls, part: Part) -> Self:
        course = line_of(text_of(part, fields.GEOMETRY))
        length = read_number(text_of(part, fields.LENGTH))
        if length is None or length < 0:
            length = length_of(course) if course else None
        return cls(text_of(part, fields.ID) or "", length, course, validity(part))


class NetRelation(NamedTuple):
    id: str
    a: End
    b: End
    navigability: str | None
    """None if it is not stated or is unreadable. No train passes then."""
    valid: Period = Period()

    @classmethod
    def of(cls, part: Part) -> Self | None:
        """Read a relation, or return None if it does not name both ends."""
        a = _end(part, fields.ELEMENT_A, fields.AT_ORIGIN_OF_A)
        b = _end(part, fields.ELEMENT_B, fields.AT_ORIGIN_OF_B)
        if a is None or b is None:
            return None
        navigability = read_navigability(text_of(part, fields.NAVIGABILITY))
        return cls(text_of(part, fields.ID) or "", a, b, navigability, validity(part))

    def moves(self) -> list[tuple[End, End]]:
        """Return each permitted movement: the end by which a train leaves, and the one by which it enters."""
        forward = [(self.a, self.b)] if self.navigability in ("Both", "AB") else []
        return forward + ([(self.b, self.a)] if self.navigability in ("Both", "BA") else [])


def _end(part: Part, element: Field, at_origin: Field) -> End | None:
    id, is_origin = text_of(part, element), read_boolean(text_of(part, at_origin))
    return None if id is None or is_origin is None else End(id, is_origin)
