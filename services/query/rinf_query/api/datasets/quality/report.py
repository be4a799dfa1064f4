"""The models of the quality report."""

from collections.abc import Iterable
from datetime import date

from pydantic import BaseModel, Field

from rinf_compatibility.harms import Harm, harm_of, rank, ranked
from rinf_contracts.findings import FindingGroup, Severity
from rinf_contracts.network import Kind


class ParameterCompleteness(BaseModel):
    """How many of the parts that could have a parameter are in each state."""

    number: str
    name: str
    element: Kind
    deadline: list[str] = Field(
        description="Days, or `guide+12m`: a year after the Agency's application guide of 31 March 2025."
    )
    due_from: date | None = Field(default=None, description="The day of the first deadline.")
    due: bool | None = Field(description="Whether the first deadline has come. Null if the law sets none.")
    given: int
    not_applicable: int = Field(description="Declared so, or left out where its condition does not hold.")
    not_yet_available: int
    missing: int = Field(description="Left out, or declared applicable with no value.")
    on_request: int = Field(
        default=0,
        description="Those missing or not yet available off the TEN, where the law asks only on request.",
    )
    overdue: int = Field(
        description="Those missing or not yet available where the deadline binds and has come."
    )


class Completeness(BaseModel):
    share_of_due: float | None = Field(description="Of all that is due, the share given or not applicable.")
    overdue: int = Field(description="The sum over all parameters.")
    parameters: list[ParameterCompleteness]


class ValidityCounts(BaseModel):
    """Each element counts once, however many periods it has."""

    valid: int = 0
    lapsed: int = Field(default=0, description="Valid only before the day.")
    not_yet_valid: int = Field(default=0, description="Valid again, or for the first time, after the day.")
    never_valid: int = Field(default=0, description="Its dates leave no day.")


class Validity(BaseModel):
    operational_points: ValidityCounts
    sections: ValidityCounts
    last_lapsed_on: date | None = Field(description="The last valid day of the element that lapsed last.")
    message: str | None = Field(
        description="Set when the dataset has elements, and none is valid on the day."
    )


class NetworkPart(BaseModel):
    operational_points: int
    length_km: float
    examples: list[str] = Field(description="The IDs of some of its points.")


class Connectivity(BaseModel):
    parts: int = Field(description="How many networks the sections form. 1 if everything hangs together.")
    disconnected_parts: list[NetworkPart] = Field(description="Up to 100 besides the largest, by size.")
    points_on_no_section: int


class Kilometres(BaseModel):
    code: str | None = Field(description="Null where the tracks state no value.")
    label: str = Field(description="The code's label, or `not applicable`, `not yet available` or `missing`.")
    line_km: float = Field(description="The length of the sections on which a track has the value.")
    track_km: float = Field(description="The same, counted once for each such track.")


class Interoperability(BaseModel):
    """Lengths as submitted, without link sections. A track with several values counts under each."""

    line_km: float
    track_km: float
    etcs_level: list[Kilometres]
    contact_line: list[Kilometres]
    energy_supply: list[Kilometres]
    track_gauge: list[Kilometres]
    loading_gauge: list[Kilometres]
    ten_class: list[Kilometres]


class BorderPoint(BaseModel):
    id: str
    name: str | None


class RuleCount(BaseModel):
    rule: str
    severity: Severity
    count: int
    harm: Harm = Field(description="The worst among the rule's findings.")


def rule_counts(groups: Iterable[FindingGroup]) -> list[RuleCount]:
    """Sum up groups by rule, ranked by harm."""
    counts: dict[tuple[str, Severity], RuleCount] = {}
    for group in ranked(groups):
        harm = harm_of(group.rule, group.severity, group.occurrences)
        worst = RuleCount(rule=group.rule, severity=group.severity, count=0, harm=harm)
        counts.setdefault((group.rule, group.severity), worst).count += group.count
    return sorted(counts.values(), key=lambda c: (rank(c.rule, c.severity, c.harm, c.count), c.rule))


class NetworkQuality(BaseModel):
    """The part of the report that depends only on one dataset's elements."""

    on: date = Field(description="Only what is valid on this day is measured.")
    validity: Validity
    connectivity: Connectivity
    interoperability: Interoperability
    border_points: list[BorderPoint]
    completeness: Completeness


class QualityReport(NetworkQuality):
    dataset: str
    version: int
    findings: list[RuleCount] = Field(description="Those that stand, whatever the day.")
    one_sided_border_points: list[BorderPoint] = Field(
        description="Those that no other dataset has on the day."
    )
