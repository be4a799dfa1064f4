"""What checking a layout against the requirements finds."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, computed_field

from rinf_contracts.etcs.places import Direction


class _Result(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)


class Finding(_Result):
    """A requirement that is broken at one place."""

    rule: str
    """The id of the rule."""
    clause: str
    """The clause of the requirements."""
    severity: Literal["error", "warning"]
    """A broken "must" is an error, and a broken recommendation a warning."""
    message: str
    """What is wrong, and how to mend it."""
    subject: str
    """The id of the object concerned."""
    track: str | None = None
    """The id of its track, if it has a place."""
    at_m: float | None = None
    """Metres from the start of that track."""
    km: float | None = None
    """The kilometre of that place."""
    direction: Direction | None = None
    """The direction of the trains concerned, if only one."""


class NotChecked(_Result):
    """A rule that the layout cannot decide."""

    rule: str
    """The id of the rule."""
    clause: str
    """The clause of the requirements."""
    missing: str
    """What the layout would have to state, such as a CZ_* value."""


class Report(_Result):
    findings: list[Finding] = []
    """Each broken requirement."""
    not_checked: list[NotChecked] = []
    """The rules that lack an input."""
    checked: list[str] = []
    """The ids of the rules that were checked."""

    @computed_field(description="How many findings are errors.")  # type: ignore[prop-decorator]
    @property
    def errors(self) -> int:
        return sum(finding.severity == "error" for finding in self.findings)

    @computed_field(description="How many findings are warnings.")  # type: ignore[prop-decorator]
    @property
    def warnings(self) -> int:
        return len(self.findings) - self.errors
