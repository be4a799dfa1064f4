"""Partial updates: lists of changes to a dataset that are applied atomically."""

from datetime import date
from enum import StrEnum
from typing import Annotated, Any, Self
from uuid import UUID

from pydantic import BaseModel, ConfigDict, Field, StringConstraints, model_validator

from rinf_contracts import limits
from rinf_contracts.network import TOPOLOGY_KINDS, Kind

Text = Annotated[str, StringConstraints(pattern="^[^\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]*$")]
"""A string of characters that XML allows, since everything published can be exported as XML."""
Name = Annotated[Text, StringConstraints(max_length=limits.IDENTITY_BYTES)]
Comment = Annotated[Text, StringConstraints(max_length=2000)]
UpdateBase = Annotated[
    int | None,
    Field(
        ge=1,
        lt=2**31,
        description="The version that the update was made from. It is rejected if the same values changed since.",
    ),
]
"""An update's base version. Only a full file can have 0, for a dataset that did not exist."""
Value = bool | int | float | Text

EVERY = "*"
"""The wildcard for a part's ID. It selects every part of that kind."""


class Operation(StrEnum):
    SET = "set"
    ADD = "add"
    REMOVE = "remove"
    NOT_APPLICABLE = "not_applicable"
    NOT_YET_AVAILABLE = "not_yet_available"
    REPLACE = "replace"
    WITHDRAW = "withdraw"
    SET_VALIDITY = "set_validity"
    SPLIT = "split"
    JOIN = "join"
    RENAME = "rename"
    RENEW = "renew"


STRUCTURAL = frozenset({Operation.SPLIT, Operation.JOIN, Operation.RENAME, Operation.RENEW})
"""The operations that edit several elements at once."""


def _omitted_if_absent(description: str, **limits: Any) -> Any:
    return Field(default=None, exclude_if=lambda given: given is None, description=description, **limits)


class _StrictModel(BaseModel):
    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)


class SectionName(_StrictModel):
    line: Name
    start: Name
    end: Name


class Effective(_StrictModel):
    effective_from: date | None = Field(default=None, description="The first day of the new state.")
    effective_until: date | None = Field(
        default=None, description="The last day of the new state. The old state applies again afterwards."
    )

    @model_validator(mode="after")
    def _ends_after_it_starts(self) -> Self:
        if self.effective_from and self.effective_until and self.effective_until < self.effective_from:
            raise ValueError("effective_until lies before effective_from")
        return self


class Change(Effective):
    """One change. With its own `effective_from` it has its own period. An end alone narrows the update's."""

    op: Operation
    point: Name | None = Field(default=None, description="An operational point's ID.")
    section: SectionName | None = None
    stretch: SectionName | None = Field(
        default=None, description="Every section of a line between two points."
    )
    track: Name | None = Field(default=None, description="A track's ID. `*` means all, as for any part.")
    siding: Name | None = None
    platform: Name | None = None
    tunnel: Name | None = None
    signal: Name | None = Field(default=None, description="With no point or section: a free-standing signal.")
    connection: Name | None = None

    linear_element: Name | None = Field(
        default=None,
        description="Its ID or, of an IRI, the last segment, as for any element of the topology.",
    )
    net_relation: Name | None = None
    positioning_system: Name | None = None
    kilometre_post: Name | None = None
    switch: Name | None = None
    level_crossing: Name | None = None
    bridge: Name | None = None
    radio_block_centre: Name | None = None
    special_area: Name | None = None
    other_element: Name | None = None

    parameter: Name | None = Field(
        default=None, description="Its number, XML ID or vocabulary property, or a field's key."
    )
    value: Value | list[Value] | None = Field(
        default=None, description="A number, text, code or label. With `set`, a list replaces all values."
    )
    set: Name | None = Field(default=None, description="Selects the entry by its Set.")
    old_value: Value | None = Field(default=None, description="Selects the entry by its current value.")
    entry_number: int | None = Field(
        default=None,
        ge=1,
        lt=2**31,
        exclude_if=lambda number: number is None,
        description="Selects the entry by its place among those of the parameter, from 1. "
        "With `add`: the place that the new entry takes.",
    )
    content: dict[str, Any] | None = Field(
        default=None, description="What to add, or to replace with, as in the JSON format of datasets."
    )
    references: list[dict[str, Any]] | None = Field(
        default=None,
        description="With `set`: all net references of the part, as in the JSON format of datasets.",
    )
    valid_from: date | None = Field(default=None, description="With `set_validity`. Null removes the date.")
    valid_until: date | None = None

    line: Name | None = _omitted_if_absent("With `rename` or `renew`: a whole line.")
    to: Name | None = _omitted_if_absent("With `rename`: the new ID.")
    at: Name | None = _omitted_if_absent("With `split`: the ID of the point. `content` describes a new one.")
    km: float | None = _omitted_if_absent(
        "With `split`: that point's kilometre on the line.", ge=-1e5, le=1e5
    )
    distance_km: float | None = _omitted_if_absent(
        "With `split`: its distance along the section, from the start.", gt=0, le=1e5
    )
    ending_on: date | None = _omitted_if_absent(
        "With `renew`: the present last day of what is renewed. By default, the commonest."
    )

    @model_validator(mode="before")
    @classmethod
    def _references_are_no_parameter(cls, given: object) -> object:
        if isinstance(given, dict) and given.get("parameter") == "references":
            raise ValueError('give net references as {"op": "set", "references": [...]}, with [] for none')
        return given

    @model_validator(mode="after")
    def _names_one_element(self) -> Self:
        if self.op in STRUCTURAL:
            return self._names_its_target()
        named = sum(getattr(self, name) is not None for name in _ELEMENTS)
        if named > 1 or (named == 0 and self.signal is None):
            raise ValueError(
                "name exactly one of point, section and stretch, or one element such as net_relation"
            )
        return self

    def _names_its_target(self) -> Self:
        targets = _STRUCTURAL_TARGETS[self.op]
        named = [name for name in (*_ELEMENTS, *_PARTS, "line") if getattr(self, name) is not None]
        if unexpected := [name for name in named if name not in targets]:
            raise ValueError(f"{self.op} takes no {' or '.join(unexpected)}. Name a {' or a '.join(targets)}")
        if len(named) != 1 and self.op is not Operation.RENEW:
            raise ValueError(f"{self.op} needs one {' or one '.join(targets)}")
        return self

    @model_validator(mode="after")
    def _has_what_its_operation_needs(self) -> Self:
        given = {name for name in _OPERANDS if getattr(self, name) is not None}
        dates = self.model_fields_set & {"valid_from", "valid_until"}
        if self.op is Operation.SET_VALIDITY and not dates:
            raise ValueError("set_validity needs valid_from, valid_until or both")
        required, optional = _REQUIRED_AND_OPTIONAL[self.op]
        if self.op is Operation.ADD and self.content is not None:
            required, optional = _REQUIRED_AND_OPTIONAL[Operation.REPLACE]
        elif self.op is Operation.SET and self.references is not None:
            required, optional = ("references",), ()
        if missing := [name for name in required if name not in given]:
            raise ValueError(f"{self.op} needs {' and '.join(missing)}")
        if unexpected := sorted(given - {*required, *optional}):
            raise ValueError(f"{self.op} takes no {' or '.join(unexpected)}")
        return self


_ELEMENTS = (
    "point",
    "section",
    "stretch",
    *(kind.value for kind in TOPOLOGY_KINDS if kind is not Kind.SIGNAL),
)
_PARTS = ("track", "siding", "platform", "tunnel", "signal", "connection")
_STRUCTURAL_TARGETS = {
    Operation.SPLIT: ("section",),
    Operation.JOIN: ("point",),
    Operation.RENAME: ("point", "line"),
    Operation.RENEW: ("line",),
}
_OPERANDS = (
    "parameter",
    "value",
    "set",
    "old_value",
    "entry_number",
    "content",
    "references",
    "valid_from",
    "valid_until",
    *("line", "to", "at", "km", "distance_km", "ending_on"),
)
_REQUIRED_AND_OPTIONAL: dict[Operation, tuple[tuple[str, ...], tuple[str, ...]]] = {
    Operation.SET: (("parameter", "value"), ("set", "old_value", "entry_number")),
    Operation.ADD: (("parameter", "value"), ("set", "entry_number")),
    Operation.REMOVE: (("parameter",), ("value", "set", "old_value", "entry_number")),
    Operation.NOT_APPLICABLE: (("parameter",), ("set", "old_value", "entry_number")),
    Operation.NOT_YET_AVAILABLE: (("parameter",), ("set", "old_value", "entry_number")),
    Operation.REPLACE: (("content",), ()),
    Operation.WITHDRAW: ((), ()),
    Operation.SET_VALIDITY: ((), ("valid_from", "valid_until")),
    Operation.SPLIT: (("at",), ("km", "distance_km", "content")),
    Operation.JOIN: ((), ()),
    Operation.RENAME: (("to",), ("line",)),
    Operation.RENEW: (("valid_until",), ("line", "ending_on")),
}


class UpdateTerms(Effective):
    """Options for a whole update. Give them in the JSON body, or as query parameters with any format."""

    base_version: int | None = Field(
        default=None,
        ge=0,
        lt=2**31,
        description="The version that it was made from. It is rejected if the same values changed since.",
    )
    comment: Comment | None = Field(default=None, description="Published with the version.")


class Update(UpdateTerms):
    base_version: UpdateBase = None
    changes: list[Change] = Field(default=[], max_length=limits.UPDATE_CHANGES)
    revert: UUID | None = Field(default=None, description="In place of changes: the id of an update to undo.")

    @model_validator(mode="after")
    def _changes_or_reverts(self) -> Self:
        if bool(self.changes) == bool(self.revert):
            raise ValueError("give either a list of changes or the id of an update to revert")
        return self
