"""The systems that a network has and a train lacks, and the train as it would be with one more."""

from collections.abc import Iterable, Iterator
from enum import StrEnum
from typing import NamedTuple

from rinf_compatibility import CheckOutcome
from rinf_compatibility.check_inputs import Excerpt
from rinf_compatibility.countries import Countries, countries_of
from rinf_compatibility.evaluator import Evaluator
from rinf_compatibility.facts import TrackFacts
from rinf_contracts.vehicles import Train, Vehicle
from rinf_contracts.vehicles.equipment import CurrentCollection
from rinf_query.planning.network.elements import GraphSection, GraphTrack


class SystemKind(StrEnum):
    SUPPLY = "supply"
    OWN_POWER = "own_power"
    ETCS = "etcs"
    CLASS_B_PROTECTION = "class_b_protection"
    GSMR = "gsmr"
    CLASS_B_RADIO = "class_b_radio"


_ENERGY_ROWS, _SIGNALLING_ROWS = range(21, 32), range(35, 46)
_LISTED = {
    SystemKind.SUPPLY: ("ECS_VoltFreq", "energy_supply_systems"),
    SystemKind.ETCS: ("CPE_Level", "etcs_levels"),
    SystemKind.CLASS_B_PROTECTION: ("CPO_LegacyTrainProtection", "class_b_protection"),
    SystemKind.CLASS_B_RADIO: ("CRS_Installed", "class_b_radio"),
}
"""The track's parameter and the vehicle's field that list the systems of a kind."""
_NO_SYSTEMS = frozenset({"none", "no", "other", "Not Fitted"})
_ETCS_LEVELS = ("1", "2", "3")
_DETAILS = {
    SystemKind.ETCS: (
        *("etcs_compatibilities", "etcs_versions", "train_integrity", "safe_consist_length_sil"),
        *("radio_data_compatibilities", "data_sim_networks"),
    ),
    SystemKind.GSMR: ("radio_voice_compatibilities", "voice_sim_networks", "group_555"),
}
"""The fields that come with new equipment, and so are not known."""


class System(NamedTuple):
    kind: SystemKind
    value: str = ""

    @property
    def name(self) -> str:
        names = {SystemKind.OWN_POWER: "Own power", SystemKind.GSMR: "GSM-R"}
        return (
            f"ETCS level {self.value}" if self.kind is SystemKind.ETCS else names.get(self.kind, self.value)
        )

    @property
    def rows(self) -> range:
        """The rows whose outcome it can change."""
        return _ENERGY_ROWS if self.kind in (SystemKind.SUPPLY, SystemKind.OWN_POWER) else _SIGNALLING_ROWS


class Equipment(NamedTuple):
    """What the rows of energy and of signalling read on a track. Few tracks differ in it."""

    excerpts: tuple[Excerpt, ...]
    countries: Countries

    @classmethod
    def of(cls, section: GraphSection, track: GraphTrack) -> "Equipment":
        starts = (_ENERGY_ROWS.start, _SIGNALLING_ROWS.start)
        own = [each for each in track.check_inputs.excerpts if each.topic.rows[0].number in starts]
        return cls(() if section.is_link else tuple(own), countries_of(section.start, section.end))

    def blocks(self, evaluator: Evaluator) -> bool:
        found = [evaluator.in_country(country, on_link=not self.excerpts) for country in self.countries]
        found += [evaluator.evaluate_excerpt(e, country) for e in self.excerpts for country in self.countries]
        return any(each.outcome is CheckOutcome.INCOMPATIBLE for own in found for each in own.values())


def systems_in(excerpts: Iterable[Excerpt]) -> set[System]:
    return {System(SystemKind.OWN_POWER)}.union(*map(_systems_of, excerpts))


def _systems_of(excerpt: Excerpt) -> Iterator[System]:
    facts = TrackFacts(excerpt.topic.kind, excerpt.index())
    for kind, (name, _) in _LISTED.items():
        for value in facts.values(name):
            if value in _ETCS_LEVELS if kind is SystemKind.ETCS else value not in _NO_SYSTEMS:
                yield from [System(kind, value)] if isinstance(value, str) else ()
    if set(facts.values("CRG_Version")) - _NO_SYSTEMS:
        yield System(SystemKind.GSMR)


def fitted_with(train: Train, system: System) -> Train | None:
    """Return the train with the system on each vehicle that needs it, or None if none is known to lack it."""
    coupled = [each.model_copy(update={"vehicle": _fitted(each.vehicle, system)}) for each in train.vehicles]
    return None if tuple(coupled) == train.vehicles else train.model_copy(update={"vehicles": tuple(coupled)})


def _fitted(vehicle: Vehicle, system: System) -> Vehicle:
    kind, value = system
    is_driving_trailer = system.rows is _SIGNALLING_ROWS and (
        vehicle.etcs_levels or vehicle.class_b_protection
    )
    if vehicle.hauled and not is_driving_trailer:
        return vehicle
    changes: dict[str, object] = dict.fromkeys(_DETAILS.get(kind, ()))
    if kind is SystemKind.OWN_POWER:
        is_electric = vehicle.energy_supply_systems and not vehicle.own_power
        return vehicle.model_copy(update={"own_power": True}) if is_electric else vehicle
    if kind is SystemKind.GSMR:
        return vehicle.model_copy(update=changes | {"gsmr": True}) if vehicle.gsmr is False else vehicle
    field = _LISTED[kind][1]
    own: tuple[str, ...] | None = getattr(vehicle, field)
    # On-board ETCS of one level also runs on the levels below it.
    covers = kind is SystemKind.ETCS and any(level > value for level in own or () if level in _ETCS_LEVELS)
    if own is None or value in own or covers:
        return vehicle
    if kind is SystemKind.SUPPLY:
        # What it states of its pantographs holds for the supplies that it has, and not for the new one.
        fields = CurrentCollection.model_fields
        collectors = {each: {name: getattr(vehicle.under(each), name) for name in fields} for each in own}
        changes = dict.fromkeys(fields)
        changes["by_supply"] = {each: CurrentCollection(**values) for each, values in collectors.items()}
    return vehicle.model_copy(update=changes | {field: (*own, value)})
