"""The answers about standing updates, and their rows in a spreadsheet."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime
from operator import not_
from typing import Any, Literal
from uuid import UUID

from pydantic import BaseModel, Field

from rinf_chassis.http.lists import Paging
from rinf_contracts.network import Kind
from rinf_contracts.standing_updates.values import MergedValue, Outcome, StandingValue
from rinf_query.tables.submissions.people import Person
from rinf_spreadsheets.writer import Cell, Table, TableFormat, write_table

_COLUMNS = ("element", "part", "parameter", "name", "valid_from", "valid_until", "update_value", "file_value")
_UPDATE_COLUMNS = ("update", "version", "since", "organisation", "author", "comment")
_MERGE_COLUMNS = ("id", "outcome", "conflict")


class StandingQuery(Paging):
    format: Literal["json", "csv", "xlsx"] = Field(
        default="json", description="`csv` and `xlsx` are not paged."
    )


class MergeQuery(StandingQuery):
    outcome: list[Outcome] = Field(default=[], description="Keep to this outcome. May be repeated.")
    conflict: bool | None = Field(default=None, description="Keep to the conflicts, or to the others.")


class PublishedUpdate(BaseModel):
    id: UUID
    version: int
    since: datetime = Field(description="When it was published.")
    organisation: UUID
    organisation_name: str | None
    author: Person | None = Field(
        default=None, exclude_if=not_, description="Only for the dataset's managers."
    )
    comment: str | None


class UpdatedValue(BaseModel):
    """A value that a partial update has set, beside that of a full file."""

    kind: Kind = Field(description="The kind of element.")
    identity: list[str] = Field(description="The element's ID, or a section's line, start and end.")
    element: str = Field(description="The element in words.")
    part: str | None = Field(description="The track or other part in words. Null for the element itself.")
    parameter: str | None = Field(description="Its number. Null for a change of the whole part or element.")
    name: str = Field(description="The parameter's name, or else `Validity`, `Existence` or `Description`.")
    valid_from: date | None = Field(description="The first day on which the two differ.")
    valid_until: date | None
    update_value: str
    file_value: str
    in_words: str
    update: PublishedUpdate | None = Field(
        description="The update that set it. Null if 50,000 versions have followed it with no full file."
    )
    other_updates: list[UUID] = Field(description="Further updates with a share in it, as in a list.")


class MergedUpdateValue(UpdatedValue):
    id: str = Field(description="For `keep` and `take_file`. Values that are settled together share it.")
    outcome: Outcome = Field(
        description="`overtaken`: the file's validity starts after the update's days, or goes further than its dates."
    )
    conflict: str | None = Field(description="How the file has itself changed what the update changed.")


def standing_item(value: StandingValue, updates: Mapping[UUID, PublishedUpdate]) -> UpdatedValue:
    return UpdatedValue(**_fields(value, updates))


def merged_item(merged: MergedValue, updates: Mapping[UUID, PublishedUpdate]) -> MergedUpdateValue:
    fields = _fields(merged.value, updates)
    return MergedUpdateValue(**fields, id=merged.id, outcome=merged.outcome, conflict=merged.conflict)


def _fields(value: StandingValue, updates: Mapping[UUID, PublishedUpdate]) -> dict[str, Any]:
    return {name: getattr(value, name) for name in ("kind", "identity", *_COLUMNS, "in_words")} | {
        "update": updates.get(value.updates[0]) if value.updates else None,
        "other_updates": value.updates[1:],
    }


def write_values(items: Sequence[UpdatedValue], format: TableFormat, *, merged: bool) -> Iterator[bytes]:
    names = (*(_MERGE_COLUMNS if merged else ()), *_COLUMNS)
    rows = ((*(_cell(getattr(each, name)) for name in names), *_update_cells(each.update)) for each in items)
    return write_table(Table("Standing updates", (*names, *_UPDATE_COLUMNS), rows), format)


def _cell(value: str | date | None) -> Cell:
    return value.isoformat() if isinstance(value, date) else value


def _update_cells(update: PublishedUpdate | None) -> Sequence[Cell]:
    if update is None:
        return [None] * len(_UPDATE_COLUMNS)
    since, author = update.since.isoformat(timespec="seconds"), update.author.name if update.author else None
    return str(update.id), update.version, since, update.organisation_name, author, update.comment
