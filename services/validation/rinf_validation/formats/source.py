"""The result type and errors that all readers share."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from rinf_contracts.network import Part
from rinf_contracts.values import Period
from rinf_railml.remarks import Remark

Format = Literal["xml", "json", "rdf", "railml", "other"]


class UnreadableError(Exception):
    """The file cannot be read. The message gives the cause and the fix."""

    def __init__(self, message: str, *, line: int | None = None, kind: str | None = None) -> None:
        super().__init__(message)
        self.line = line
        self.kind = kind
        """What the file is, if it was sent as something else."""


class OverLimitError(UnreadableError):
    """The file exceeds a documented limit."""


@dataclass(slots=True)
class LocatedElement:
    """An element, with the lines of the file on which its parts and entries start."""

    element: Part
    lines: dict[int, list[int]] = field(default_factory=dict)
    """For the `id()` of each part: its own line, then one for each entry. Empty where there is no file."""
    spans: tuple[Period, ...] = ()
    """The days on which any description of the element is valid, where that is known."""
    format: Format = "xml"
    """The format in whose terms findings give their advice. That of a dataset's header counts."""
    remarks: Sequence[Remark] = ()
    """On the header of a railML file: what its conversion assumed or did not take."""

    def line(self, part: Part, entry_index: int | None = None) -> int | None:
        lines = self.lines.get(id(part))
        if not lines:
            return None
        position = 0 if entry_index is None else entry_index + 1
        return lines[position] if position < len(lines) else lines[0]
