"""Vehicles coupled into a train."""

from typing import Any, Self

from pydantic import Field, model_validator

from rinf_contracts.vehicles.fields import Amount, Described, Positive, Text
from rinf_contracts.vehicles.vehicle import Vehicle


class Coupled(Described):
    """One or more identical vehicles. A bare vehicle is accepted too, and has a count of 1."""

    vehicle: Vehicle = Field(description="The vehicle.")
    count: int = Field(1, ge=1, le=500, description="How many of them.")

    @model_validator(mode="before")
    @classmethod
    def _a_vehicle_counts_once(cls, given: Any) -> Any:
        alone = isinstance(given, dict) and not given.keys() & cls.model_fields.keys()
        return {"vehicle": given} if alone or isinstance(given, Vehicle) else given


class Train(Described):
    """Vehicles in order from the front. A bare vehicle is accepted too, as a train of one."""

    vehicles: tuple[Coupled, ...] = Field(min_length=1, max_length=60, description="From the front.")
    name: Text | None = Field(None, description="What the train is called.")
    length_m: Positive | None = Field(None, description="Its length. By default, the sum of its vehicles.")
    mass_t: Positive | None = Field(
        None, description="Its mass in tonnes. By default, the sum of its vehicles."
    )
    max_speed_kmh: Positive | None = Field(
        None, description="Its maximum speed, if lower than that of its vehicles."
    )
    stopping_distance_m: Positive | None = Field(
        None, description="Emergency braking distance from its maximum speed."
    )
    raised_pantographs: Amount | None = Field(
        None, description="The number raised. By default, the sum of its vehicles."
    )
    pantograph_spacing_m: Positive | None = Field(
        None, description="The minimum distance between two raised pantographs."
    )

    @model_validator(mode="before")
    @classmethod
    def _a_vehicle_is_a_train(cls, given: Any) -> Any:
        alone = isinstance(given, dict) and "vehicles" not in given
        return {"vehicles": [given]} if alone or isinstance(given, Vehicle) else given

    @classmethod
    def of(cls, *vehicles: Vehicle) -> Self:
        return cls(vehicles=tuple(Coupled(vehicle=vehicle) for vehicle in vehicles))

    @property
    def total_length_m(self) -> float | None:
        return self.length_m or self._sum("length_m")

    @property
    def total_mass_t(self) -> float | None:
        return self.mass_t or self._sum("mass_t")

    @property
    def top_speed_kmh(self) -> float | None:
        """The lowest maximum speed stated for the train or for any of its vehicles."""
        speeds = [self.max_speed_kmh, *(coupled.vehicle.max_speed_kmh for coupled in self.vehicles)]
        return min(filter(None, speeds), default=None)

    def _sum(self, field: str) -> float | None:
        values = [(getattr(coupled.vehicle, field), coupled.count) for coupled in self.vehicles]
        if any(value is None for value, _ in values):
            return None
        return round(float(sum(value * count for value, count in values)), 3)
