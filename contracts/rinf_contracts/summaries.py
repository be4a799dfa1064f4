"""Counts that summarise a dataset and a change to it."""

from pydantic import BaseModel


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


class ChangeCounts(BaseModel):
    added: int = 0
    changed: int = 0
    withdrawn: int = 0


class ChangeSummary(BaseModel):
    """How many elements a submission adds, changes and withdraws."""

    operational_points: ChangeCounts = ChangeCounts()
    sections: ChangeCounts = ChangeCounts()


class FindingCounts(BaseModel):
    errors: int = 0
    warnings: int = 0
