"""Finds the saved vehicle that an import describes again, and merges a newer import into it."""

from collections.abc import Iterable
from typing import Literal
from uuid import UUID

from asyncpg import Record
from pydantic import BaseModel, Field, JsonValue

from rinf_compatibility.eratv.report import Conversion
from rinf_contracts.vehicles import Vehicle
from rinf_query.api.journeys.vehicles.sources import (
    Sources,
    Values,
    differing_paths,
    split_path,
    stored_sources,
    values_of,
)

Likeness = Literal["values", "import", "number", "type"]
_CLOSEST_FIRST: tuple[Likeness, ...] = ("values", "import", "number", "type")


class ValueDifference(BaseModel):
    field: str = Field(description="A field's name, or `by_supply.SUPPLY.FIELD`.")
    saved: JsonValue = Field(description="The saved vehicle's value before this request. Null if not given.")
    sent: JsonValue = Field(description="The value that was sent. Null if not given.")
    edit_stands: bool = Field(description="Whether an update keeps the saved value, because it was edited.")


class Recognition(BaseModel):
    id: UUID = Field(description="The vehicle that was already saved.")
    name: str | None = Field(description="Its name.")
    by: Likeness = Field(
        description="It has the same `values`, came from the same `import` and was edited since, "
        "or has the same vehicle `number` or ERATV `type`."
    )
    differences: list[ValueDifference] = Field(description="Between it and what was sent.")


def recognise(sent: Conversion, candidates: Iterable[Record]) -> Recognition | None:
    """Return the closest of the saved rows, and of equally close ones the first."""
    new = values_of(sent.vehicle)
    alike = [(by, row) for row in candidates if (by := _likeness(sent, new, row))]
    if not alike:
        return None
    by, row = min(alike, key=lambda pair: _CLOSEST_FIRST.index(pair[0]))
    saved, sources = values_of(Vehicle.model_validate(row["vehicle"])), stored_sources(row)
    differences = [
        ValueDifference(
            field=path, saved=saved.get(path), sent=new.get(path), edit_stands=_stands(path, saved, sources)
        )
        for path in differing_paths(saved, new)
    ]
    return Recognition(id=row["id"], name=saved.get("name"), by=by, differences=differences)


def updated(saved: Values, known: Recognition) -> Values:
    """Return the saved values with the import's in their place, wherever no edit stands."""
    taken = {each.field: each.sent for each in known.differences if not each.edit_stands}
    return {path: value for path, value in (saved | taken).items() if value is not None}


def _likeness(sent: Conversion, new: Values, row: Record) -> Likeness | None:
    saved, imported = values_of(Vehicle.model_validate(row["vehicle"])), row["imported"] or {}
    if saved == new:
        return "values"
    if row["imported"] == new:
        return "import"
    if "number" in new:
        return "number" if _digits(new["number"]) == _digits(saved.get("number", "")) else None
    # Vehicles of one type that a person describes are different vehicles, while an export describes the type.
    types = saved.get("type_id"), imported.get("type_id")
    return "type" if sent.import_report and "type_id" in new and new["type_id"] in types else None


def _digits(number: str) -> str:
    """Drop the spaces and the hyphen with which a vehicle number is written."""
    return number.replace(" ", "").replace("-", "")


def _stands(path: str, saved: Values, sources: Sources) -> bool:
    """Decide whether a value was edited. A supply's new value of its own would undo an edit of the general one."""
    edited = {each for each, source in sources.items() if source.kind == "edited"}
    return path in edited or (path not in saved and split_path(path)[1] in edited)
