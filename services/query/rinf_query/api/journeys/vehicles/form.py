"""Describes every field of a vehicle and a train for a form. It is read off the models, so none can be hidden."""

import tomllib
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel, Field
from pydantic.fields import FieldInfo

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.vehicles import Train, Vehicle
from rinf_query.api.journeys.vehicles.sources import READ_FIRST

_WORDS = tomllib.loads((files(__package__) / "form.toml").read_text(encoding="utf-8"))
_SIMPLE_TYPES: dict[object, Literal["text", "number", "integer"]] = {
    str: "text",
    float: "number",
    int: "integer",
}


class FieldChoice(BaseModel):
    value: bool | int | str = Field(description="As the JSON has it.")
    label: str = Field(description="In plain words.")


class FormField(BaseModel):
    name: str = Field(description="Its key in the JSON.")
    label: str = Field(description="In plain words.")
    description: str = Field(description="What it means.")
    unit: str | None = Field(description="Of its numbers.")
    type: Literal["text", "number", "integer", "choice", "record"] = Field(description="Of one value.")
    shape: Literal["one", "list", "map"] = Field(
        default="one", description="An empty `list` means none. A `map` has a value for some of `keys`."
    )
    required: bool = Field(description="Whether the record that holds it needs it.")
    minimum: float | None = Field(description="Of a number.")
    maximum: float | None = Field(description="Of a number, or of a text's length.")
    read_first: list[str] = Field(description="Fields that a check reads in its place, where they are given.")
    choices: list[FieldChoice] = Field(default=[], description="Of a `choice`.")
    keys: list[FieldChoice] = Field(default=[], description="Of a `map`.")
    fields: list["FormField"] = Field(default=[], description="Of a `record`.")


class FieldGroup(BaseModel):
    title: str = Field(description="Its heading.")
    fields: list[FormField] = Field(description="In the order of the form.")


class VehicleFields(BaseModel):
    vehicle: list[FieldGroup] = Field(description="Every field of a vehicle.")
    train: list[FormField] = Field(description="Every field of a train, apart from its vehicles.")


@cache
def vehicle_fields() -> VehicleFields:
    rest = {field.name: field for field in _fields_of(Vehicle)}
    groups = [
        FieldGroup(title=group["title"], fields=[rest.pop(name) for name in group["fields"]])
        for group in _WORDS["groups"]
    ]
    if rest:
        groups.append(FieldGroup(title="Other", fields=list(rest.values())))
    train = [_describe(Train, name) for name in Train.model_fields if name != "vehicles"]
    return VehicleFields(vehicle=groups, train=train)


def _fields_of(model: type[BaseModel]) -> list[FormField]:
    return [_describe(model, name) for name in model.model_fields]


def _describe(model: type[BaseModel], name: str) -> FormField:
    info = model.model_fields[name]
    kind, notes = _unwrap(info.annotation, info.metadata)
    shape: dict[str, Any] = {}
    if get_origin(kind) is tuple:
        shape = {"shape": "list"}
        kind, notes = _unwrap(get_args(kind)[0])
    elif get_origin(kind) is dict:
        shape = {"shape": "map", "keys": _choices(*_unwrap(get_args(kind)[0]))}
        kind, notes = _unwrap(get_args(kind)[1])
    choices = _choices(kind, notes)
    fields = _fields_of(kind) if isinstance(kind, type) and issubclass(kind, BaseModel) else []
    return FormField(
        name=name,
        label=_WORDS["labels"].get(name, name),
        description=info.description or "",
        unit=next((unit for ending, unit in _WORDS["units"].items() if name.endswith(ending)), None),
        type="choice" if choices else "record" if fields else _SIMPLE_TYPES[kind],
        required=info.is_required(),
        minimum=_limit(notes, "ge", "gt"),
        maximum=_limit(notes, "le", "max_length"),
        read_first=list(READ_FIRST.get(name, ())) if model is Vehicle else [],
        choices=choices,
        fields=fields,
        **shape,
    )


def _unwrap(kind: Any, notes: Sequence[object] = ()) -> tuple[Any, Sequence[object]]:
    """Strip `| None` and `Annotated`, and return the type with its constraints and validators."""
    if get_origin(kind) in (Union, UnionType):
        [inner] = (each for each in get_args(kind) if each is not NoneType)
        return _unwrap(inner, notes)
    if get_origin(kind) is Annotated:
        inner, *given = get_args(kind)
        flat = [note for each in given for note in (each.metadata if isinstance(each, FieldInfo) else [each])]
        return _unwrap(inner, [*notes, *flat])
    return kind, notes


def _limit(notes: Sequence[object], *names: str) -> float | None:
    return next((getattr(note, name) for note in notes for name in names if hasattr(note, name)), None)


def _choices(kind: Any, notes: Sequence[object]) -> list[FieldChoice]:
    if kind is bool:
        return [FieldChoice(value=True, label="Yes"), FieldChoice(value=False, label="No")]
    if get_origin(kind) is Literal:
        return [
            FieldChoice(
                value=value, label=_WORDS["choices"].get(value, str(value).replace("_", " ").capitalize())
            )
            for value in get_args(kind)
        ]
    lists = [name for note in notes for name in getattr(getattr(note, "func", None), "code_lists", ())]
    labels = (code.label for name in lists for code in load_catalogue().code_lists[name].codes)
    return [FieldChoice(value=label, label=label) for label in dict.fromkeys(labels)]
