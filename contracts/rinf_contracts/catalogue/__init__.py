"""The parameters of Regulation (EU) 2019/777 and of Decision 2014/880/EU, with their code lists."""

from rinf_contracts.catalogue.catalogue import Catalogue
from rinf_contracts.catalogue.composites import (
    Composite,
    ContactStrip,
    Declaration,
    Gradient,
    GradientProfile,
    LoadCapability,
    Location,
    RailwayLocation,
    RaisedPantographs,
    Separation,
    VerticalRadius,
)
from rinf_contracts.catalogue.geometry import Geometry
from rinf_contracts.catalogue.loading import load_catalogue
from rinf_contracts.catalogue.model import Code, CodeList, Condition, Parameter, Test, ValueType
from rinf_contracts.catalogue.readings import Reading, ValueChange, Varying
from rinf_contracts.catalogue.structures import (
    BrakeModel,
    DetectionLimitation,
    DistanceMarks,
    MagneticField,
    RadioBlockCentre,
    SignalLocation,
    TunnelArea,
    VehicleImpedance,
)

__all__ = [
    "BrakeModel",
    "Catalogue",
    "Code",
    "CodeList",
    "Composite",
    "Condition",
    "ContactStrip",
    "Declaration",
    "DetectionLimitation",
    "DistanceMarks",
    "Geometry",
    "Gradient",
    "GradientProfile",
    "LoadCapability",
    "Location",
    "MagneticField",
    "Parameter",
    "RadioBlockCentre",
    "RailwayLocation",
    "RaisedPantographs",
    "Reading",
    "Separation",
    "SignalLocation",
    "Test",
    "TunnelArea",
    "ValueChange",
    "ValueType",
    "Varying",
    "VehicleImpedance",
    "VerticalRadius",
    "load_catalogue",
]
