"""What the register holds as elements of their own: switches, level crossings, bridges, areas and RBCs."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from rinf_contracts.network import Kind
from rinf_railml.network.fittings import geometry_of
from rinf_railml.node import Node
from rinf_railml.parts import PartBuilder
from rinf_railml.topology.locations import Locator
from rinf_railml.topology.references import References

_AREA_TYPES = {
    "radioHole": "RadioHole",
    "noStopping": "NonStoppingArea",
    "lowerPantograph": "PantographLowered",
    "mainPowerSwitchOff": "PowerSwitchOff",
    "airTightness": "AirTightnessArea",
    "noRegenerativeBrake": "InhibitionTypeBrake",
    "noMagneticShoeBrake": "InhibitionTypeBrake",
    "noEddyCurrentBrakeForEmergencyBrake": "InhibitionTypeBrake",
    "noEddyCurrentBrakeForServiceBrake": "InhibitionTypeBrake",
    "tunnelStoppingArea": "TunnelArea",
    "soundHorn": "SoundingHorn",
    "changeTractionSystem": "ChangingTractionSystem",
}
_NID_RBC_VALUES = 2**14


class CentreIdentity(NamedTuple):
    nid_c: int | None
    nid_rbc: int | None
    phone: str | None


def installations(locator: Locator, references: References) -> Iterator[PartBuilder]:
    document = locator.document
    for node in document.all("switchIS", "levelCrossingIS", "underCrossing", "restrictionArea"):
        if (kind := _kind(node)) is None:
            continue
        found = [*references.points(locator.spots(node))]
        stretches = [span.stretch for span in locator.spans(node) if span.is_exact]
        places = references.area(stretches) if kind is Kind.SPECIAL_AREA else references.along(stretches)
        if not (found or places):
            document.skip(node, "It has no position on a micro-level net element in operation.")
            continue
        name, geometry = node.name() or node.designator(), geometry_of(locator, node)
        built = PartBuilder(kind, node.line, document.period(node), id=node.id, name=name, geometry=geometry)
        if kind is Kind.SPECIAL_AREA:
            built.field("types", _AREA_TYPES[node.get("type") or ""])
        yield built.refer([*found, *places])
    for node in document.all("crossing"):
        document.skip(
            node, "The register knows a diamond crossing only by its net relations, which are taken."
        )
    for node in document.all("radioBlockCentre", "radioBlockCenter"):
        nid_c, nid_rbc, phone = centre_identity(node)
        yield PartBuilder(
            Kind.RADIO_BLOCK_CENTRE,
            node.visit().line,
            id=node.id,
            name=node.name() or node.designator(),
            rbc_id=None if nid_c is None or nid_rbc is None else f"{nid_c * _NID_RBC_VALUES + nid_rbc:08}",
            phone=phone,
        )


def centre_identity(node: Node) -> CentreIdentity:
    data = node.first("etcsGeneralData", "etcs") or node
    nid_c, nid_rbc = (
        None if (n := data.number(name)) is None else int(n) for name in ("nidCountry", "nidRBC")
    )
    digits = re.fullmatch("(?:0x)?([0-9]+)[Ff]*", data.peek("nidRadio") or "")
    return CentreIdentity(nid_c, nid_rbc, digits[1] if digits and data.get("nidRadio") else None)


def _kind(node: Node) -> Kind | None:
    if node.tag == "underCrossing":
        is_bridge = node.peek("constructionType") in ("bridge", "movableBridge")
        return Kind.BRIDGE if is_bridge and node.get("constructionType") else None
    if node.tag == "restrictionArea":
        return Kind.SPECIAL_AREA if node.peek("type") in _AREA_TYPES else None
    return Kind.SWITCH if node.tag == "switchIS" else Kind.LEVEL_CROSSING
