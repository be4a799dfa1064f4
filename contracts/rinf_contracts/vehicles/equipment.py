"""Vehicle equipment that takes several fields to describe."""

from typing import Literal

from pydantic import Field

from rinf_contracts.vehicles.fields import (
    Amount,
    Described,
    LineCategory,
    PantographHead,
    Positive,
    Several,
    StripMaterial,
)

Fitting = Literal["not_fitted", "switchable", "always_on"]


class RunningPair(Described):
    """A speed and a cant deficiency for which the vehicle was assessed together (ERATV 4.6.4)."""

    speed_kmh: Positive = Field(description="The speed.")
    cant_deficiency_mm: Amount = Field(description="The greatest cant deficiency at that speed.")


class ThermalCase(Described):
    """The descent that the brakes are proven to withstand (ERATV 4.7.2.1)."""

    gradient_per_mille: Positive = Field(description="The gradient (ERATV 4.7.2.1.3).")
    speed_kmh: Positive | None = Field(None, description="The speed (ERATV 4.7.2.1.2).")
    distance_km: Positive | None = Field(None, description="The length of the descent (ERATV 4.7.2.1.4).")


class LoadLimit(Described):
    """One cell of a wagon's load table (ERATV 4.5.1)."""

    line_category: LineCategory = Field(description="The EN 15528 category, such as D4.")
    payload_t: Amount = Field(description="The greatest payload on it, in tonnes.")
    speed_kmh: Positive | None = Field(
        None, description="The speed up to which that holds. If none is given, the wagon's maximum speed."
    )


class LoadUnit(Described):
    """A unit of combined transport on its wagon."""

    kind: Literal["swap_body", "semi_trailer", "container", "roller_unit"] = Field(description="Its kind.")
    profile_number: int = Field(ge=0, le=999, description="The number on its plate: 45 for C 45.")
    correction: int = Field(0, ge=-99, le=99, description="The wagon's correction digit.")


class CurrentCollection(Described):
    """A vehicle's current collection equipment."""

    pantograph_heads: Several[PantographHead] | None = Field(
        None, description="Head geometries (ERATV 4.10.6)."
    )
    contact_strip_materials: Several[StripMaterial] | None = Field(
        None, description="Materials that may be fitted (ERATV 4.10.10)."
    )
    contact_strip_metal_percent: Amount | None = Field(
        None, description="Metallic content of impregnated carbon (ERATV 4.10.10)."
    )
    min_wire_height_m: Positive | None = Field(
        None, description="Lowest wire that the pantograph works on (ERATV 4.10.5)."
    )
    max_wire_height_m: Positive | None = Field(
        None, description="Highest wire that the pantograph works on (ERATV 4.10.5)."
    )
    standstill_current_a: Amount | None = Field(
        None, description="Maximum current at standstill per pantograph, on DC (ERATV 4.10.4)."
    )
    contact_force_n: Positive | None = Field(None, description="Mean contact force (ERATV 4.10.15).")
    current_limitation: bool | None = Field(
        None, description="Whether power or current can be limited (ERATV 4.10.14)."
    )
    automatic_dropping_device: bool | None = Field(None, description="Whether one is fitted (ERATV 4.10.11).")
    raised_pantographs: Amount | None = Field(
        None, description="Maximum number of pantographs in contact with the wire (ERATV 4.10.7)."
    )
    pantograph_spacing_m: Positive | None = Field(
        None, description="Minimum distance between raised pantographs (ERATV 4.10.8)."
    )
    umax2_v: Positive | None = Field(
        None, description="Highest non-permanent voltage that it withstands, per supply (ERATV 4.10.1)."
    )
