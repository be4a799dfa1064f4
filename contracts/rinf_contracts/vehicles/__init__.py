"""Vehicles and trains, as a railway undertaking describes them for the route compatibility check."""

from rinf_contracts.vehicles.authorisation import CodedRestriction, NonCodedRestriction, iso_country
from rinf_contracts.vehicles.equipment import (
    CurrentCollection,
    Fitting,
    LoadLimit,
    LoadUnit,
    RunningPair,
    ThermalCase,
)
from rinf_contracts.vehicles.fields import label_of
from rinf_contracts.vehicles.train import Coupled, Train
from rinf_contracts.vehicles.vehicle import Vehicle

__all__ = [
    "CodedRestriction",
    "Coupled",
    "CurrentCollection",
    "Fitting",
    "LoadLimit",
    "LoadUnit",
    "NonCodedRestriction",
    "RunningPair",
    "ThermalCase",
    "Train",
    "Vehicle",
    "iso_country",
    "label_of",
]
