"""Vehicles and trains, as a railway undertaking describes them for the route compatibility check."""

from rinf_contracts.vehicles.equipment import CurrentCollection, Fitting, LoadUnit, RunningPair, ThermalCase
from rinf_contracts.vehicles.fields import label_of
from rinf_contracts.vehicles.train import Coupled, Train
from rinf_contracts.vehicles.vehicle import Vehicle

__all__ = [
    "Coupled",
    "CurrentCollection",
    "Fitting",
    "LoadUnit",
    "RunningPair",
    "ThermalCase",
    "Train",
    "Vehicle",
    "label_of",
]
