"""The catalogue's data model: parameters, their conditions and their code lists."""

import re
from enum import StrEnum
from functools import cached_property
from typing import Literal

from msgspec import Struct

from rinf_contracts.network import Kind

CONCEPTS = "http://data.europa.eu/949/concepts/"


class ValueType(StrEnum):
    TEXT = "text"
    INTEGER = "integer"
    DECIMAL = "decimal"
    BOOLEAN = "boolean"
    CODE = "code"
    DOCUMENT = "document"
    POSITION = "position"
    RAILWAY_LOCATION = "railway_location"
    LOAD_CAPABILITY = "load_capability"
    GRADIENT_PROFILE = "gradient_profile"
    RAISED_PANTOGRAPHS = "raised_pantographs"
    PHASE_SEPARATION = "phase_separation"
    SYSTEM_SEPARATION = "system_separation"
    DECLARATION = "declaration"
    VERTICAL_RADIUS = "vertical_radius"
    GEOMETRY = "geometry"
    CONTACT_STRIP = "contact_strip"
    DISTANCE_MARKS = "distance_marks"
    SIGNAL_LOCATION = "signal_location"
    TUNNEL_AREA = "tunnel_area"
    RADIO_BLOCK_CENTRE = "radio_block_centre"
    BRAKE_MODEL = "brake_model"
    MAGNETIC_FIELD = "magnetic_field"
    VEHICLE_IMPEDANCE = "vehicle_impedance"
    DETECTION_LIMITATION = "detection_limitation"


class Code(Struct, frozen=True, forbid_unknown_fields=True):
    code: str
    """As RINF XML writes it."""
    label: str
    aliases: tuple[str, ...] = ()
    """Other names for the code, such as its labels in other versions of the vocabulary."""
    iri: str | None = None
    """Its concept in vocabulary 3.0."""
    iri_3_1: str | None = None
    retired: bool = False
    also_in_3_1: tuple[str, ...] = ()
    """Further concepts of vocabulary 3.1 that mean the same. They are read, and never written."""
    iris_3_3: tuple[str, ...] = ()
    added_iris: tuple[str, ...] = ()
    """Its concepts in the vocabulary that the operator has added."""


class CodeList(Struct, frozen=True, forbid_unknown_fields=True, dict=True):
    name: str
    codes: tuple[Code, ...]
    unlisted: str | None = None
    """The pattern of the values that are accepted though not listed, where the list is unpublished or incomplete."""

    def accepts_unlisted(self, text: str) -> bool:
        return self.unlisted is not None and re.fullmatch(self.unlisted, text, re.DOTALL) is not None

    def get(self, code: str) -> Code | None:
        """Look up a code, ignoring leading zeros: files write 07 as 7, and 10 as 00010."""
        return self._by_code.get(code.strip()) or self._by_code.get(_unpad(code.strip()))

    def find(self, text: str) -> Code | None:
        """Look up a code by its value, label or alias, ignoring letter case and spacing."""
        return self.get(text) or self._by_name.get(_normalise_name(text))

    @cached_property
    def _by_code(self) -> dict[str, Code]:
        return {_unpad(code.code): code for code in self.codes} | {code.code: code for code in self.codes}

    @cached_property
    def _by_name(self) -> dict[str, Code]:
        # Later items win: codes over labels over aliases, and a code in force over a retired one.
        codes = sorted(self.codes, key=lambda code: code.retired)[::-1]
        names = [(alias, code) for code in codes for alias in code.aliases]
        names += [(code.label, code) for code in codes] + [(code.code, code) for code in codes]
        return {_normalise_name(name): code for name, code in names}


def _unpad(code: str) -> str:
    return code.lstrip("0") or "0" if code.isdigit() else code


def _normalise_name(text: str) -> str:
    return "".join(text.casefold().replace(",", ".").split())


class Test(Struct, frozen=True, forbid_unknown_fields=True):
    """A predicate on another parameter, of the same part or of an ancestor."""

    parameter: str
    one_of: tuple[str, ...] = ()
    none_of: tuple[str, ...] = ()
    at_least: float | None = None
    """If this, `one_of` and `none_of` are all unset, any value passes."""
    several: bool = False
    """Whether two different values must pass, instead of one."""


class Condition(Struct, frozen=True, forbid_unknown_fields=True):
    effect: Literal["only_when", "required_when"]
    """`only_when`: a value is allowed only if the tests hold. `required_when`: one is required if they hold."""
    tests: tuple[Test, ...]
    in_words: str


class Parameter(Struct, frozen=True, forbid_unknown_fields=True, kw_only=True, eq=False):
    number: str
    name: str
    element: Kind
    also_on: tuple[Kind, ...] = ()
    """Other kinds of part on which files give it, though the law lists it for `element` alone."""
    group: str
    """The heading under which the regulation lists it."""
    type: ValueType
    unit: str | None = None
    minimum: float | None = None
    maximum: float | None = None
    pattern: str | None = None
    code_list: str | None = None
    repeats: bool = False
    """Whether it may have several values at once. In a `set_group`, each Set may have its own anyway."""
    set_group: str | None = None
    deadline: tuple[str, ...] = ()
    """Each is a date, or `guide+12m`: twelve months after the Agency published its application guide."""
    on_request_off_ten: bool = False
    """Whether the deadline binds only lines of the TEN. On others, a value is due on a justified request."""
    xml_ids: tuple[str, ...] = ()
    """The correct spelling first, then the variants found in real files."""
    is_field: bool = False
    """Whether XML gives it an element of its own, such as <OPName>, and not a parameter element."""
    property: str | None = None
    """The RDF property in vocabulary 3.0."""
    property_3_1: str | None = None
    added_properties: tuple[str, ...] = ()
    """Its further properties in the vocabulary that the operator has added."""
    retired: bool = False
    conditions: tuple[Condition, ...] = ()
    names: dict[str, str] = {}
    """Official names in other languages, by ISO 639-1 code."""
