"""Parameter values that have several fields. Each can be formatted for people and for RINF XML."""

from abc import abstractmethod
from decimal import Decimal

from msgspec import Struct

from rinf_contracts.catalogue.model import Code


def figure(number: float) -> str:
    """Format a number with no exponent, no trailing zeros and no sign on zero."""
    return format(Decimal(repr(number + 0.0)).normalize(), "f")


def _signed(number: float) -> str:
    text = figure(number)
    return ("" if number < 0 else "+") + text + ("" if "." in text else ".0")


class Composite(Struct, frozen=True):
    @abstractmethod
    def in_words(self) -> str:
        """Format the value for people, with its units."""

    def as_submitted(self) -> str | None:
        """Format the value as RINF XML text, or return None if XML spreads it over several attributes."""
        return None


class LoadCapability(Composite, frozen=True):
    category: Code
    speed: int
    """In km/h."""

    def in_words(self) -> str:
        return f"{self.category.label} up to {self.speed} km/h"

    def as_submitted(self) -> str:
        return f"{self.category.code} {self.speed}"


class ContactStrip(Composite, frozen=True):
    material: Code
    metallic_content: float | None = None
    """The maximum allowed, in per cent."""

    def in_words(self) -> str:
        if self.metallic_content is None:
            return self.material.label
        return f"{self.material.label}: {figure(self.metallic_content)} %"

    def as_submitted(self) -> str:
        content = "" if self.metallic_content is None else f" {figure(self.metallic_content)}"
        return self.material.code + content


class Gradient(Struct, frozen=True):
    per_mille: float
    kilometre: float | None = None
    """Where it starts."""


class GradientProfile(Composite, frozen=True):
    gradients: tuple[Gradient, ...]

    def in_words(self) -> str:
        return ", ".join(
            f"{_signed(step.per_mille)} ‰"
            + ("" if step.kilometre is None else f" from km {figure(step.kilometre)}")
            for step in self.gradients
        )

    def as_submitted(self) -> str:
        return ",".join(
            _signed(step.per_mille) + ("" if step.kilometre is None else f"({_signed(step.kilometre)})")
            for step in self.gradients
        )


class RaisedPantographs(Composite, frozen=True):
    number: int
    spacing: int
    """The minimum, in metres."""
    speed: int
    """In km/h."""

    def in_words(self) -> str:
        return f"{self.number} raised, at least {self.spacing} m apart, up to {self.speed} km/h"

    def as_submitted(self) -> str:
        return f"{self.number} {self.spacing:03} {self.speed:03}"


class Separation(Composite, frozen=True):
    """A phase or a system separation section."""

    length: float
    """In metres."""
    switch_off_breaker: bool
    lower_pantograph: bool
    change_supply_system: bool | None = None
    kilometre: float | None = None
    distance_type: str | None = None
    """`MIN` or `MAX`: whether the length is the inner or the outer one."""

    def in_words(self) -> str:
        size = f"{figure(self.length)} m" + (f" ({self.distance_type.lower()})" if self.distance_type else "")
        place = "" if self.kilometre is None else f" at km {figure(self.kilometre)}"
        return ", ".join([size + place, *(action for action, due in self._actions().items() if due)])

    def as_submitted(self) -> str:
        items = [f"distance type {self.distance_type}"] if self.distance_type else []
        items.append(f"length {figure(self.length)}")
        items += [f"{action} {'NY'[due]}" for action, due in self._actions().items() if due is not None]
        return " + ".join(items if self.kilometre is None else [*items, f"km {figure(self.kilometre)}"])

    def _actions(self) -> dict[str, bool | None]:
        return {
            "switch off breaker": self.switch_off_breaker,
            "lower pantograph": self.lower_pantograph,
            "change supply system": self.change_supply_system,
        }


class Declaration(Composite, frozen=True):
    """The number of an EC or EI declaration."""

    country: str
    registration: str
    """The applicant's national registration number."""
    year: int
    counter: int

    def in_words(self) -> str:
        return self.as_submitted()

    def as_submitted(self) -> str:
        return f"{self.country}/{self.registration}/{self.year}/{self.counter:06}"


class VerticalRadius(Composite, frozen=True):
    """The minimum radii of vertical curves, in metres."""

    crest: int
    hollow: int

    def in_words(self) -> str:
        return f"crest {self.crest} m, hollow {self.hollow} m"

    def as_submitted(self) -> str:
        return f"{self.crest:03}+{self.hollow:03}"


class Location(Composite, frozen=True):
    """A geographic position, with its kilometre on the line if the file gives one."""

    latitude: float
    longitude: float
    kilometre: float | None = None

    def in_words(self) -> str:
        along = "" if self.kilometre is None else f" (km {figure(self.kilometre)})"
        return f"{figure(self.latitude)}, {figure(self.longitude)}{along}"


class RailwayLocation(Composite, frozen=True):
    kilometre: float
    line: str

    def in_words(self) -> str:
        return f"km {figure(self.kilometre)} of line {self.line}"
