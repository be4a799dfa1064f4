"""The result of checking a layout against the requirements."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, computed_field

from rinf_contracts.etcs.places import Direction


class _DocumentedModel(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)


class Finding(_DocumentedModel):
    """A requirement that is broken at one place."""

    rule: str
    """The id of the rule."""
    clause: str
    """The clause of the requirements."""
    severity: Literal["error", "warning"]
    """A broken "must" is an error, and a broken recommendation a warning."""
    message: str
    """What is wrong, and how to fix it."""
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


class NotChecked(_DocumentedModel):
    """A rule that could not be checked, because the layout lacks an input."""

    rule: str
    """The id of the rule."""
    clause: str
    """The clause of the requirements."""
    missing: str
    """What the layout would have to state, such as a CZ_* value."""


class Report(_DocumentedModel):
    findings: list[Finding] = []
    """Each broken requirement."""
    not_checked: list[NotChecked] = []
    """The rules that could not be checked, because the layout lacks an input."""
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
