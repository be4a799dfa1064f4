"""What the register says of a layout: its versions, and its check."""

from datetime import date, datetime
from typing import Any, Literal
from uuid import UUID

from pydantic import BaseModel, ConfigDict

from rinf_contracts.etcs.derived import Derived
from rinf_contracts.etcs.report import Report
from rinf_contracts.summaries import FindingCounts

Aspect = Literal[
    "reference",
    "speed",
    "etcs_level",
    "etcs_baseline",
    "etcs_version",
    "class_b_system",
    "rbc",
    "big_metal_mass",
    "signal",
    "tunnel",
]


class _Answer(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)


class LayoutVersion(_Answer):
    dataset: str
    """The dataset that it was submitted to."""
    layout: str
    """Its name in that dataset."""
    version: int
    """Counted for each layout from 1, apart from the dataset's versions."""
    title: str | None
    """The `name` that the file gives."""
    published_at: datetime
    """When this version was published."""
    submission: UUID
    """The submission that brought it."""
    findings: FindingCounts
    """The design rules that it broke when it was published."""
    changes: list[str]
    """What differs from the version before, in plain words."""


class Disagreement(_Answer):
    """One fact on which a layout and the register differ."""

    aspect: Aspect
    """What it is about. A `reference` names a point, section or track that the register lacks."""
    subject: str
    """The id of the layout's station, section or track."""
    element: str
    """The register's point or section, and the part of it, in words."""
    parameter: str | None = None
    """The number of the register's parameter."""
    in_layout: str
    """What the layout says."""
    in_register: str
    """What the register says."""
    mendable: bool
    """Whether the offered update settles it."""
    message: str
    """All this in a sentence, with what to do if the update does not settle it."""


class LayoutCheck(_Answer):
    dataset: str | None
    """The dataset that it was compared with. Null if none was named: then nothing was compared."""
    dataset_version: int | None
    """The version of that dataset. Null if it is not published."""
    on: date
    """The day on which the register's data was taken."""
    version: int | None = None
    """The layout's version, if it is a stored one."""
    report: Report
    """The check against the design rules."""
    derived: Derived
    """What follows from the layout."""
    disagreements: list[Disagreement]
    """Where the register says something else."""
    update: dict[str, Any] | None
    """Post it to the dataset's `/updates` to align the register. Null if there is nothing that it could mend."""
