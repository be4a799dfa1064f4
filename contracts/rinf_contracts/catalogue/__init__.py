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

__all__ = [
    "Catalogue",
    "Code",
    "CodeList",
    "Composite",
    "Condition",
    "ContactStrip",
    "Declaration",
    "Geometry",
    "Gradient",
    "GradientProfile",
    "LoadCapability",
    "Location",
    "Parameter",
    "RailwayLocation",
    "RaisedPantographs",
    "Reading",
    "Separation",
    "Test",
    "ValueChange",
    "ValueType",
    "Varying",
    "VerticalRadius",
    "load_catalogue",
]
