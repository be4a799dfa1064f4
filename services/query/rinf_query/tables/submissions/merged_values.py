"""Stores what a full file does to the values of standing updates, and counts them."""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING
from uuid import UUID

import msgspec
from pydantic import BaseModel, Field

from rinf_contracts.standing_updates.values import MergedValue

if TYPE_CHECKING:
    from rinf_chassis.kafka import Writer

MAX_NAMED_UPDATES = 1000


class MergeSummary(BaseModel):
    """The counts of `GET /submissions/{id}/standing-updates`."""

    undone: int = Field(description="Values of partial updates that the file undoes.")
    kept: int = Field(description="Those that stay, although the file lacks them.")
    caught_up: int = Field(description="Those that the file now has too.")
    overtaken: int = Field(description="Those that the file's own validity dates leave behind.")
    conflicts: int = Field(description="Of the undone and the kept: those that the file has itself changed.")
    kept_updates: list[UUID] = Field(description="The first 1,000 updates that have a value kept.")


async def store_merged(
    connection: "Writer", submission: UUID, values: Sequence[MergedValue]
) -> MergeSummary | None:
    if not values:
        return None
    await connection.copy_records_to_table(
        "merged_values",
        records=[
            (submission, position, each.outcome, bool(each.conflict), msgspec.json.encode(each))
            for position, each in enumerate(values)
        ],
        columns=("submission", "position", "outcome", "is_conflict", "record"),
    )
    counts = Counter(each.outcome for each in values)
    kept = dict.fromkeys(id for each in values if each.outcome == "kept" for id in each.value.updates)
    return MergeSummary(
        undone=counts["undone"],
        kept=counts["kept"],
        caught_up=counts["caught_up"],
        overtaken=counts["overtaken"],
        conflicts=sum(bool(each.conflict) for each in values),
        kept_updates=list(kept)[:MAX_NAMED_UPDATES],
    )
