"""The result types that all readers of partial updates share."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple
from uuid import UUID

from rinf_contracts.network import TOPOLOGY_KINDS, Kind
from rinf_contracts.updates import Change, UpdateTerms
from rinf_contracts.values import Period
from rinf_validation.formats.source import Format, LocatedElement

PART_FIELDS = ("track", "siding", "platform", "tunnel", "signal", "connection")
TOPOLOGY_FIELDS = tuple(kind.value for kind in TOPOLOGY_KINDS if kind is not Kind.SIGNAL)
Action = Literal["replace", "merge", "withdraw"]
BETWEEN_COMPONENTS = "\x02"
"""Joins the cells of one value. Like `UNSTATED` it is a control character, which no cell may hold."""
UNSTATED = "\x01"
"""Stands for a component of a value, such as a load's speed, that a sheet has no column for."""


class Listing(NamedTuple):
    """What a sheet with a column for each parameter says of one part."""

    values: dict[str, dict[str, int]]
    """For each parameter's number, its distinct cells with their first row."""
    validity: Period
    sets_validity: bool
    """Whether that can only be the element's own validity, so that other dates than the published are a change."""


class ChangeStep(NamedTuple):
    change: Change
    line: int | None
    """The line of the file, or the row of the sheet."""
    new_part_manager: str | None = None
    """If given, the parts that the change names are added where they are missing, under this manager's code."""
    from_template: bool = False
    """Whether it is a template's row, whose dates were filled in by the register."""
    listing: Listing | None = None
    """If given, `change` only names the part, and the changes follow from comparing these values with its own."""
    from_json: bool = False


class XmlFragment(NamedTuple):
    """One description of a point or section, sent as an element."""

    located: LocatedElement
    action: Action
    """`replace` puts it in place of the descriptions whose validity it overlaps, or adds it.

    `merge` overwrites the parameters and dates that it gives, part by part, and leaves the rest.
    """


class TripleEdit(NamedTuple):
    triple: str
    """The triple as N-Triples writes it, without the full stop."""
    adds: bool
    """False for a triple to remove."""
    line: int | None = None


@dataclass
class ParsedUpdate:
    terms: UpdateTerms = field(default_factory=UpdateTerms)
    steps: list[ChangeStep | XmlFragment] = field(default_factory=list)
    revert: UUID | None = None
    triples: list[TripleEdit] = field(default_factory=list)
    format: Format = "xml"
    """In whose terms its findings are worded."""
    is_sheet: bool = False
    """Whether a spreadsheet may have turned its IDs into numbers or dates."""
    ignored_columns: list[str] = field(default_factory=list)
