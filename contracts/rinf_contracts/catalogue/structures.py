"""The structured values that the law added in 2023. RINF XML has no form for most, so `+` joins their fields."""

from typing import Literal

from rinf_contracts.catalogue.composites import Composite, figure
from rinf_contracts.catalogue.model import Code, ValueType

STRUCTURE_TYPES = frozenset(
    {
        ValueType.DISTANCE_MARKS,
        ValueType.SIGNAL_LOCATION,
        ValueType.TUNNEL_AREA,
        ValueType.RADIO_BLOCK_CENTRE,
        ValueType.BRAKE_MODEL,
        ValueType.MAGNETIC_FIELD,
        ValueType.VEHICLE_IMPEDANCE,
        ValueType.DETECTION_LIMITATION,
    }
)
_SIDES = {"L": "on the left", "R": "on the right", "LR": "on both sides"}
_DIRECTIONS = {"N": "the normal direction", "O": "the opposite direction", "B": "both directions"}
_LIMITATIONS = {
    1: "under 15,000 t of traffic a day on the track",
    2: "directional interlocking",
    3: "directional interlocking with a delay of 45 s",
    4: "announcement by track circuit",
    5: "no shunting assistance pedal in the normal direction",
    6: "no shunting assistance pedal in either direction",
    7: "no announcement by pedal",
    8: "announcement reset with a delay of 45 s",
}


def _joined(*fields: str | None) -> str:
    return " + ".join(field for field in fields if field)


class DistanceMarks(Composite, frozen=True):
    """The lineside indications of distance."""

    spacing: int
    """In metres."""
    appearances: tuple[Code, ...] = ()
    side: Literal["L", "R", "LR"] | None = None

    def in_words(self) -> str:
        looks = (
            f"appearance {each.code}" if each.label == each.code else each.label for each in self.appearances
        )
        return ", ".join([f"every {self.spacing} m", *looks, *([_SIDES[self.side]] if self.side else [])])

    def as_submitted(self) -> str:
        return _joined(str(self.spacing), ",".join(each.code for each in self.appearances), self.side)


class SignalLocation(Composite, frozen=True):
    direction: Literal["N", "O", "B"]
    """The running direction for which the signal holds: normal, opposite or both."""
    kilometre: float | None = None

    def in_words(self) -> str:
        place = "" if self.kilometre is None else f"km {figure(self.kilometre)}, "
        return f"{place}for {_DIRECTIONS[self.direction]}"

    def as_submitted(self) -> str:
        return _joined(None if self.kilometre is None else figure(self.kilometre), self.direction)


class TunnelArea(Composite, frozen=True):
    """A walkway, or an evacuation and rescue point."""

    kilometre: float
    """Where it starts."""
    length: float
    """In metres."""

    def in_words(self) -> str:
        return f"{figure(self.length)} m from km {figure(self.kilometre)}"

    def as_submitted(self) -> str:
        return _joined(figure(self.kilometre), figure(self.length))


class RadioBlockCentre(Composite, frozen=True):
    """It has an identity, a phone number or both, since RINF XML has an ID for each."""

    identity: int | None = None
    """NID_C and NID_RBC as one number of 24 bits."""
    phone: str | None = None
    """NID_RADIO, without spaces."""

    def in_words(self) -> str:
        named = None if self.identity is None else f"RBC {self.identity:08}"
        return ", ".join(filter(None, (named, self.phone and f"phone {self.phone}")))

    def as_submitted(self) -> str:
        return _joined(None if self.identity is None else f"{self.identity:08}", self.phone)


class BrakeModel(Composite, frozen=True):
    """The national values of ETCS packet 3 or 203."""

    variables: tuple[tuple[str, float], ...]
    """Names and values, in the packet's order. A name recurs in each iteration."""

    def in_words(self) -> str:
        return ", ".join(f"{name} = {figure(value)}" for name, value in self.variables)

    def as_submitted(self) -> str:
        return "; ".join(f"{name}={figure(value)}" for name, value in self.variables)


class MagneticField(Composite, frozen=True):
    """The limits for axle counters in three directions, in dBµA/m."""

    x: int
    y: int
    z: int

    def in_words(self) -> str:
        return f"X {self.x}, Y {self.y}, Z {self.z} dBµA/m"

    def as_submitted(self) -> str:
        return f"{self.x} {self.y} {self.z}"


class VehicleImpedance(Composite, frozen=True):
    supply: Code
    capacitance: float
    """The input capacitance, in nF."""
    impedance: float
    """The input impedance, in mH."""

    def in_words(self) -> str:
        return (
            f"under {self.supply.label}: input capacitance {figure(self.capacitance)} nF, "
            f"input impedance {figure(self.impedance)} mH"
        )

    def as_submitted(self) -> str:
        return f"{self.supply.code}+{figure(self.capacitance)}+{figure(self.impedance)}"


class DetectionLimitation(Composite, frozen=True):
    """A limitation of train detection on the French network."""

    exists: bool
    number: int | None = None
    """Its kind, from 1 to 8."""

    def in_words(self) -> str:
        answer = "yes" if self.exists else "no"
        return answer if self.number is None else f"{answer} ({self.number}: {_LIMITATIONS[self.number]})"

    def as_submitted(self) -> str:
        return "NY"[self.exists] + ("" if self.number is None else f"+{self.number}")
