"""What the catalogue says of a parameter."""

from enum import StrEnum
from functools import cached_property
from typing import Literal

from msgspec import Struct

from rinf_contracts.network import Kind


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


class Code(Struct, frozen=True, forbid_unknown_fields=True):
    code: str
    """As RINF XML writes it."""
    label: str
    aliases: tuple[str, ...] = ()
    """Other names that mean it, such as the labels of other versions of the vocabulary."""
    iri: str | None = None
    """Its concept in vocabulary 3.0."""
    iri_3_1: str | None = None
    retired: bool = False


class CodeList(Struct, frozen=True, forbid_unknown_fields=True, dict=True):
    name: str
    codes: tuple[Code, ...]

    def get(self, code: str) -> Code | None:
        """Leading zeros do not count: files write the code 07 as 7."""
        return self._by_code.get(code.strip()) or self._by_code.get(_unpadded(code.strip()))

    def find(self, text: str) -> Code | None:
        """The code that a person means by a code, a label or an alias, in any letter case and spacing."""
        return self.get(text) or self._by_name.get(_squeezed(text))

    @cached_property
    def _by_code(self) -> dict[str, Code]:
        return {_unpadded(code.code): code for code in self.codes} | {code.code: code for code in self.codes}

    @cached_property
    def _by_name(self) -> dict[str, Code]:
        # Later items win: codes over labels over aliases, and a code in force over a retired one.
        codes = sorted(self.codes, key=lambda code: code.retired)[::-1]
        names = [(alias, code) for code in codes for alias in code.aliases]
        names += [(code.label, code) for code in codes] + [(code.code, code) for code in codes]
        return {_squeezed(name): code for name, code in names}


def _unpadded(code: str) -> str:
    return code.lstrip("0") or "0" if code.isdigit() else code


def _squeezed(text: str) -> str:
    return "".join(text.casefold().replace(",", ".").split())


class Test(Struct, frozen=True, forbid_unknown_fields=True):
    """A question about another parameter, of the same part or of one that holds it."""

    parameter: str
    one_of: tuple[str, ...] = ()
    none_of: tuple[str, ...] = ()
    at_least: float | None = None
    """With none of the three, the test is that the parameter has a value."""
    several: bool = False
    """Whether it takes two different values that pass, and not one."""


class Condition(Struct, frozen=True, forbid_unknown_fields=True):
    effect: Literal["only_when", "required_when"]
    """`only_when`: a value makes sense only if the tests hold. `required_when`: if they hold, one is due."""
    tests: tuple[Test, ...]
    in_words: str


class Parameter(Struct, frozen=True, forbid_unknown_fields=True, kw_only=True, eq=False):
    number: str
    name: str
    element: Kind
    also_on: tuple[Kind, ...] = ()
    """Other kinds of part on which files give it, though the law lists it for `element` alone."""
    group: str
    """The heading that it stands under in the law."""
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
    """Each a day, or `guide+12m`: twelve months after the Agency publishes its application guide."""
    xml_ids: tuple[str, ...] = ()
    """The right spelling first, then those that files use."""
    is_field: bool = False
    """Whether XML gives it an element of its own, such as <OPName>, and not a parameter element."""
    property: str | None = None
    """In vocabulary 3.0."""
    property_3_1: str | None = None
    retired: bool = False
    conditions: tuple[Condition, ...] = ()
    names: dict[str, str] = {}
    """Official names in other languages, by ISO 639-1 code."""
