"""Counts that summarise a dataset and a change to it."""

from operator import not_
from typing import Annotated

from pydantic import BaseModel, Field

_OmittedIfZero = Annotated[int, Field(exclude_if=not_, description="Left out if it is zero.")]


class Counts(BaseModel):
    """The numbers of parts and parameters in a dataset, whatever their validity dates."""

    operational_points: int = 0
    sections: int = 0
    section_tracks: int = 0
    point_tracks: int = 0
    sidings: int = 0
    platforms: int = 0
    tunnels: int = 0
    parameters: int = 0
    linear_elements: _OmittedIfZero = 0
    net_relations: _OmittedIfZero = 0
    positioning_systems: _OmittedIfZero = 0
    kilometre_posts: _OmittedIfZero = 0
    switches: _OmittedIfZero = 0
    level_crossings: _OmittedIfZero = 0
    bridges: _OmittedIfZero = 0
    free_standing_signals: _OmittedIfZero = 0
    radio_block_centres: _OmittedIfZero = 0
    special_areas: _OmittedIfZero = 0
    other_elements: _OmittedIfZero = 0


class ChangeCounts(BaseModel):
    added: int = 0
    changed: int = 0
    withdrawn: int = 0


class ChangeSummary(BaseModel):
    """How many elements a submission adds, changes and withdraws."""

    operational_points: ChangeCounts = ChangeCounts()
    sections: ChangeCounts = ChangeCounts()
    topology: ChangeCounts = Field(
        default=ChangeCounts(),
        exclude_if=lambda counts: counts == ChangeCounts(),
        description="The elements of the track-level network. Left out if none of them changes.",
    )


class FindingCounts(BaseModel):
    errors: int = 0
    warnings: int = 0
