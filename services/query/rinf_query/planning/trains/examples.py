"""Fictional vehicles and trains, for anyone to try."""

import json
from functools import cache
from importlib.resources import files

from pydantic import BaseModel, Field

from rinf_contracts.vehicles import Train, Vehicle


class ExampleVehicle(BaseModel):
    name: str = Field(description="Give it wherever a vehicle or a train is asked for.")
    description: str = Field(description="What it is, and what it shows.")
    vehicle: Vehicle | Train = Field(description="The vehicle, or the train.")


@cache
def examples() -> dict[str, ExampleVehicle]:
    listed = json.loads((files(__package__) / "examples.json").read_bytes())
    vehicles = {each["name"]: Vehicle(**listed["shared"] | each["vehicle"]) for each in listed["vehicles"]}
    described: dict[str, Vehicle | Train] = dict(vehicles)
    for each in listed["trains"]:
        coupled = [{"vehicle": vehicles[name], "count": count} for name, count in each["couples"].items()]
        described[each["name"]] = Train.model_validate({"vehicles": coupled, **each["train"]})
    return {
        each["name"]: ExampleVehicle(
            name=each["name"], description=each["description"], vehicle=described[each["name"]]
        )
        for each in (*listed["vehicles"], *listed["trains"])
    }
