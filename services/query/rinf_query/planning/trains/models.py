"""A train as a request gives it: described in place, or named."""

from dataclasses import dataclass
from typing import Annotated, Any
from uuid import UUID

from pydantic import Discriminator, Field, Tag, model_validator

from rinf_contracts.vehicles import Coupled, Train, Vehicle
from rinf_contracts.vehicles.fields import Text


def _form(given: object) -> str:
    return "named" if isinstance(given, str) else "described"


class GivenCoupled(Coupled):
    """One or more vehicles of a kind. A vehicle given alone counts once."""

    vehicle: Annotated[
        Annotated[Text, Tag("named")] | Annotated[Vehicle, Tag("described")], Discriminator(_form)
    ] = Field(description="A vehicle, the id of a saved one, or the name of an example.")  # type: ignore[assignment]

    @model_validator(mode="before")
    @classmethod
    def _wrap_name(cls, given: Any) -> Any:
        return {"vehicle": given} if isinstance(given, str) else given


class Formation(Train):
    """A train whose vehicles may be saved ones or examples. A vehicle given alone is a train."""

    vehicles: tuple[GivenCoupled, ...] = Field(min_length=1, max_length=60, description="From the front.")


GivenTrain = Annotated[
    Annotated[Text, Tag("named")] | Annotated[Formation, Tag("described")], Discriminator(_form)
]
"""A vehicle, a train, the id of a saved one of either, or the name of an example."""


@dataclass(frozen=True)
class ResolvedTrain:
    """A train with every vehicle described, and the names by which its owner's assessments are found."""

    train: Train
    owner: UUID | None = None
    """The organisation that asks."""
    name: str | None = None
    """The id of the saved train or vehicle, or the example's name. None if it is described in place."""
    vehicle_names: tuple[str | None, ...] = ()
    """The same for each of `train.vehicles`."""


def saved_id(name: str) -> UUID | None:
    try:
        return UUID(name)
    except ValueError:
        return None


def saved_ids(given: GivenTrain | None) -> list[UUID]:
    """Return the IDs of the saved vehicles and trains that it names."""
    names = [each.vehicle for each in given.vehicles] if isinstance(given, Formation) else [given]
    return [id for name in names if isinstance(name, str) and (id := saved_id(name))]


def dump_train(given: GivenTrain | None) -> object:
    return given.model_dump(mode="json", exclude_none=True) if isinstance(given, Formation) else given
