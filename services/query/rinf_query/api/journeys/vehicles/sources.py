"""Where each value of a saved vehicle came from."""

import re
from datetime import datetime
from typing import Any, Literal
from uuid import UUID

from asyncpg import Record
from pydantic import BaseModel, Field

from rinf_contracts.vehicles import CurrentCollection, Vehicle

BY_SUPPLY = "by_supply"
READ_FIRST = {
    "axle_load_t": ("load_table", "line_category"),
    "mass_t": ("load_table", "line_category"),
    "line_category": ("load_table",),
}
"""The fields that the load check reads in preference to each of these."""
_ERATV_ITEM = re.compile(r"\(ERATV (\d[^)]*)\)")

Values = dict[str, Any]
"""A vehicle's values by path: a field's name, or `by_supply.SUPPLY.FIELD`. A list or a record is one value."""


class ValueSource(BaseModel):
    kind: Literal["eratv", "example", "file", "entered", "edited", "unrecorded"] = Field(
        description="`entered` came with the new vehicle, and `edited` later. `unrecorded` is older than this record."
    )
    name: str | None = Field(default=None, description="The ERATV item, the example's name or the file's.")
    user: UUID | None = Field(default=None, description="Who saved it.")
    user_name: str | None = Field(default=None, description="Their name, unless they have been erased.")
    at: datetime = Field(description="When it was saved.")


Sources = dict[str, ValueSource]


def values_of(vehicle: Vehicle) -> Values:
    values = vehicle.model_dump(mode="json", exclude_none=True)
    for supply, own in values.pop(BY_SUPPLY, {}).items():
        values |= {f"{BY_SUPPLY}.{supply}.{field}": value for field, value in own.items()}
    return values


def vehicle_of(values: Values) -> Vehicle:
    fields: dict[str, Any] = {}
    for path, value in values.items():
        supply, field = split_path(path)
        (fields.setdefault(BY_SUPPLY, {}).setdefault(supply, {}) if supply else fields)[field] = value
    return Vehicle.model_validate(fields)


def split_path(path: str) -> tuple[str | None, str]:
    """Return the supply system, if the value is one's own, and the field. A supply's name may hold full stops."""
    supply, _, field = path.removeprefix(f"{BY_SUPPLY}.").rpartition(".")
    return supply or None, field


def differing_paths(one: Values, other: Values) -> list[str]:
    return [path for path in one | other if one.get(path) != other.get(path)]


def source_for(path: str, source: ValueSource) -> ValueSource:
    """Return the source as it applies to one value: from ERATV, with the number of the value's item."""
    if source.kind != "eratv":
        return source
    item = _ERATV_ITEM.search(Vehicle.model_fields[split_path(path)[1]].description or "")
    return source.model_copy(update={"name": item and item[1]})


def stored_sources(row: Record) -> Sources:
    """Read a row's sources. Before they were recorded, only a vehicle that was never edited kept its report."""
    if row["sources"] is not None:
        return {path: ValueSource(**source) for path, source in row["sources"].items()}
    source = ValueSource(kind="eratv" if row["import_report"] else "unrecorded", at=row["updated_at"])
    return {path: source_for(path, source) for path in values_of(Vehicle.model_validate(row["vehicle"]))}


def override_warnings(vehicle: Vehicle, sources: Sources) -> list[str]:
    """Name the values that a check never reads, and the edits that do not apply under every supply system."""
    values, supplies, warnings = values_of(vehicle), vehicle.energy_supply_systems, []
    for field in CurrentCollection.model_fields:
        overriding = [each for each in vehicle.by_supply or () if f"{BY_SUPPLY}.{each}.{field}" in values]
        differing = [
            each for each in overriding if values[f"{BY_SUPPLY}.{each}.{field}"] != values.get(field)
        ]
        is_edited = field in sources and sources[field].kind == "edited"
        is_unread = field in values and supplies and set(supplies) <= set(overriding)
        if differing and (is_edited or is_unread):
            warnings.append(
                f"{field} does not apply under {', '.join(differing)}: by_supply has another value there. "
                "Change or remove that one too, if it is meant."
            )
    warnings += [
        f"by_supply has values for {supply}, which is not among energy_supply_systems. Add it, or remove them."
        for supply in vehicle.by_supply or ()
        if supplies is not None and supply not in supplies
    ]
    return warnings + [
        f"{field} was edited, but the load check reads {first} first. Change or remove that too, if it is meant."
        for field, firsts in READ_FIRST.items()
        for first in firsts
        if field in values and values.get(first) and _is_edited_after(sources, field, first)
    ]


def _is_edited_after(sources: Sources, field: str, other: str) -> bool:
    own, others = sources.get(field), sources.get(other)
    if own is None or own.kind != "edited":
        return False
    return others is None or others.kind != "edited" or others.at < own.at
