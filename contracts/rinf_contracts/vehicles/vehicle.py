"""A vehicle, by the characteristics that Appendix D1 of Regulation (EU) 2019/773 compares."""

from typing import Literal, Self

from pydantic import Field, model_validator

from rinf_contracts.vehicles import fields as of
from rinf_contracts.vehicles.authorisation import CodedRestriction, Countries, NonCodedRestriction
from rinf_contracts.vehicles.equipment import (
    CurrentCollection,
    Fitting,
    LoadLimit,
    LoadUnit,
    RunningPair,
    ThermalCase,
)
from rinf_contracts.vehicles.fields import Amount, Positive, Several, Text


class Vehicle(CurrentCollection):
    """A vehicle's characteristics. An omitted field makes its check `unknown`, while an empty list means none."""

    name: Text | None = Field(None, description="What the vehicle is called (ERATV 1.1).")
    type_id: Text | None = Field(
        None, description="Its type's identifier (ERATV 0.2), as managers list verified types."
    )
    number: Text | None = Field(
        None, description="Its European vehicle number, as managers list verified vehicles."
    )
    hauled: bool | None = Field(
        None, description="True for a wagon, a coach or a dead locomotive (ERATV 1.4)."
    )
    carries_passengers: bool | None = Field(
        None, description="Whether it needs a platform where it stops (ERATV 1.5)."
    )

    area_of_use: Countries | None = Field(
        None, description="The countries in which it is authorised, such as CZ, or EU for all (ERATV 3.0)."
    )
    coded_restrictions: Several[CodedRestriction] | None = Field(
        None, description="Limits that its authorisations set, by country (ERATV 3.1.2.3)."
    )
    non_coded_restrictions: Several[NonCodedRestriction] | None = Field(
        None, description="Conditions of its authorisations that a person has to read (ERATV 3.1.2.4)."
    )

    track_gauges: Several[of.TrackGauge] | None = Field(
        None, description="Wheelset gauges in mm, such as 1435 (ERATV 4.1.3)."
    )
    gauge_changeover_facilities: Several[Text] | None = Field(
        None, description="Types of facility that it can use (ERATV 4.1.11)."
    )
    gauges: Several[of.Gauge] | None = Field(
        None, description="Profiles that it keeps within, such as G1 and GI2 (ERATV 4.2.1)."
    )
    load_units: Several[LoadUnit] | None = Field(
        None, description="Units of combined transport that it carries (not in ERATV)."
    )
    max_speed_kmh: Positive | None = Field(None, description="Maximum design speed (ERATV 4.1.2.1).")
    length_m: Positive | None = Field(None, description="Length (ERATV 4.8.1).")
    mass_t: Positive | None = Field(
        None, description="Design mass with its payload, in tonnes (ERATV 4.5.2)."
    )
    axle_load_t: Positive | None = Field(
        None, description="Greatest static axle load with its payload, in tonnes (ERATV 4.5.3)."
    )
    line_category: of.LineCategory | None = Field(
        None, description="The EN 15528 category that it needs, such as D2 (ERATV 4.5.1.1)."
    )
    load_table: Several[LoadLimit] | None = Field(
        None, description="A wagon's greatest payload on each line category (ERATV 4.5.1)."
    )
    payload_t: Amount | None = Field(
        None, description="What the wagon carries, in tonnes, to compare with its load table (not in ERATV)."
    )
    running_pairs: Several[RunningPair] | None = Field(
        None, description="Assessed speeds and cant deficiencies (ERATV 4.6.4)."
    )
    rail_inclinations: Several[of.RailInclination] | None = Field(
        None, description="Assessed inclinations, such as 1/40 (ERATV 4.6.5)."
    )
    min_wheel_diameter_mm: Positive | None = Field(
        None, description="Minimum wheel diameter in service (ERATV 4.8.2)."
    )
    min_curve_radius_m: Positive | None = Field(None, description="Tightest horizontal curve (ERATV 4.8.4).")
    min_crest_radius_m: Positive | None = Field(
        None, description="Tightest convex vertical curve (ERATV 4.8.5)."
    )
    min_hollow_radius_m: Positive | None = Field(
        None, description="Tightest concave vertical curve (ERATV 4.8.6)."
    )
    flange_lubrication: Fitting | None = Field(
        None, description="Whether fitted, and whether it can be switched off (ERATV 4.9.3)."
    )
    axle_bearing_monitoring: Literal["on_board", "trackside", "non_tsi"] | None = Field(
        None, description="On board, detectable from the trackside as the TSI asks, or neither (ERATV 4.9.2)."
    )
    temperature_ranges: Several[of.TemperatureRange] | None = Field(
        None, description="Temperature ranges, such as T1 (ERATV 4.3.1)."
    )
    severe_climate: bool | None = Field(
        None, description="Whether designed for severe snow, ice and hail (ERATV 4.3.3)."
    )
    fire_category: of.FireCategory | None = Field(None, description="A, B or none (ERATV 4.4.1).")
    platform_heights: Several[of.PlatformHeight] | None = Field(
        None, description="Heights in mm that it serves (ERATV 4.12.3.1)."
    )

    max_deceleration_m_s2: Positive | None = Field(None, description="Greatest deceleration (ERATV 4.7.1).")
    stopping_distance_m: Positive | None = Field(
        None, description="Emergency braking distance from its maximum speed (ERATV 4.7.5)."
    )
    brake_thermal_case: ThermalCase | None = Field(
        None, description="The descent that its brakes withstand (ERATV 4.7.2.1)."
    )
    parking_gradient_per_mille: Amount | None = Field(
        None, description="Steepest gradient that the parking brake holds (ERATV 4.7.3.3)."
    )
    eddy_current_brake: Fitting | None = Field(
        None, description="Whether fitted, and whether it can be switched off (ERATV 4.7.4.1)."
    )
    magnetic_brake: Fitting | None = Field(
        None, description="Whether fitted, and whether it can be switched off (ERATV 4.7.4.2)."
    )
    regenerative_brake: Fitting | None = Field(
        None, description="Whether fitted, and whether it can be switched off (ERATV 4.7.4.3)."
    )

    own_power: bool | None = Field(
        None, description="True if it can run with no contact line: diesel, battery, bi-mode (ERATV 4.10.1)."
    )
    energy_supply_systems: Several[of.Supply] | None = Field(
        None, description="Supply systems, such as 'DC 3kV' and 'AC 25kV-50Hz' (ERATV 4.10.1)."
    )
    contact_line_systems: Several[of.ContactLine] | None = Field(
        None, description="Needed only for a third or fourth rail (ERATV 4.10.1)."
    )
    by_supply: dict[of.Supply, CurrentCollection] | None = Field(
        None, description="Values of ERATV 4.10 that differ from one supply system to another."
    )
    cab_to_pantograph_m: Amount | None = Field(
        None, description="From the cab to the farthest raised pantograph (not in ERATV)."
    )

    train_detection_systems: Several[of.Detection] | None = Field(
        None, description="Types that it was assessed for (ERATV 4.14.1)."
    )
    etcs_levels: Several[of.EtcsLevel] | None = Field(
        None, description="Levels on board, or an empty list with no ETCS (ERATV 4.13.1.1)."
    )
    etcs_compatibilities: Several[of.EtcsCompatibility] | None = Field(
        None, description="ESC types in its authorisation (ERATV 4.13.1.8)."
    )
    etcs_versions: Several[of.EtcsVersion] | None = Field(
        None, description="System versions that it runs under, such as '2.1' (ERATV 4.13.1.11)."
    )
    train_integrity: bool | None = Field(
        None, description="Whether it confirms train integrity from on board (ERATV 4.13.1.9)."
    )
    safe_consist_length_sil: Literal[0, 1, 2, 3, 4] | None = Field(
        None, description="Safety level of its consist length, 0 for none (ERATV 4.13.1.10)."
    )
    class_b_protection: Several[of.ClassBProtection] | None = Field(
        None, description="Class B train protection systems, such as 'PZB 90' (ERATV 4.13.1.5)."
    )
    gsmr: bool | None = Field(None, description="Whether it has a GSM-R voice radio (ERATV 4.13.2.1).")
    radio_voice_compatibilities: Several[of.VoiceCompatibility] | None = Field(
        None, description="RSC types for voice (ERATV 4.13.2.5)."
    )
    radio_data_compatibilities: Several[of.DataCompatibility] | None = Field(
        None, description="RSC types for data (ERATV 4.13.2.8)."
    )
    voice_sim_networks: Several[of.RadioNetwork] | None = Field(
        None, description="Home networks of its voice SIM cards (ERATV 4.13.2.10)."
    )
    data_sim_networks: Several[of.RadioNetwork] | None = Field(
        None, description="Home networks of its data SIM cards (ERATV 4.13.2.11)."
    )
    group_555: bool | None = Field(
        None, description="Whether its voice SIM card supports group 555 (ERATV 4.13.2.12)."
    )
    class_b_radio: Several[of.ClassBRadio] | None = Field(
        None, description="Legacy radio systems on board (ERATV 4.13.2.3)."
    )

    @model_validator(mode="after")
    def _wire_heights_are_in_order(self) -> Self:
        collectors: list[CurrentCollection] = [self, *(self.by_supply or {}).values()]
        for values in collectors:
            lowest, highest = values.min_wire_height_m, values.max_wire_height_m
            if lowest and highest and lowest > highest:
                raise ValueError("min_wire_height_m is above max_wire_height_m. Swap them.")
        return self

    def under(self, supply: str) -> Self:
        """Return the vehicle with the `by_supply` values of one supply system applied."""
        own = (self.by_supply or {}).get(supply)
        return self.model_copy(update=own.model_dump(exclude_none=True)) if own else self
