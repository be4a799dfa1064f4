"""API models of a layout's versions and of its check."""

from datetime import date, datetime
from typing import Any, Literal
from uuid import UUID

from rinf_contracts.etcs.derived import Derived
from rinf_contracts.etcs.report import Report, _DocumentedModel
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


class LayoutVersion(_DocumentedModel):
    dataset: str
    """The dataset that it was submitted to."""
    layout: str
    """Its name in that dataset."""
    version: int
    """Counted from 1 for each layout, independently of the dataset's versions."""
    title: str | None
    """The `name` that the file gives."""
    published_at: datetime
    """When this version was published."""
    submission: UUID
    """The id of the submission that created this version."""
    findings: FindingCounts
    """The numbers of design rule findings when it was published."""
    changes: list[str]
    """What differs from the version before, in plain words."""


class Disagreement(_DocumentedModel):
    """One fact on which a layout and the register differ."""

    aspect: Aspect
    """The kind of fact. `reference` means that the layout names a point, section or track that the register lacks."""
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
    """Whether the suggested `update` resolves it."""
    message: str
    """The disagreement as a sentence, with what to do if the update does not resolve it."""


class LayoutCheck(_DocumentedModel):
    dataset: str | None
    """The dataset that the layout was compared with. Null if none was named, and so nothing was compared."""
    dataset_version: int | None
    """The version of that dataset. Null if it is not published."""
    on: date
    """The date for which the register's data was read."""
    version: int | None = None
    """The layout's version, if it is a stored one."""
    report: Report
    """The check against the design rules."""
    derived: Derived
    """The values calculated from the layout."""
    disagreements: list[Disagreement]
    """The facts on which the layout and the register differ."""
    update: dict[str, Any] | None
    """An update to post to the dataset's `/updates`, to align the register. Null if it could fix nothing."""
