"""API models of differences, shared by histories and alerts."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date
from operator import not_
from typing import Self

from pydantic import BaseModel, Field

from rinf_contracts.catalogue import Parameter, load_catalogue
from rinf_contracts.differences._lists import changed_entries
from rinf_contracts.differences.comparing import kind_of_change
from rinf_contracts.differences.model import Difference, DifferenceKind
from rinf_contracts.differences.topology import entry_in_words
from rinf_contracts.differences.wording import in_words, kind_at, label_of, parameter_of
from rinf_contracts.network import TOPOLOGY_KINDS, ElementKey, Entry, Kind, describe
from rinf_contracts.successions import SuccessionView
from rinf_contracts.topology.readings import short_id
from rinf_contracts.values import Period

_KINDS_DESCRIPTION = (
    "`added`, `withdrawn`, `values`, `validity` (only the validity dates) "
    "or `notation` (the same meaning, written another way)."
)


class Days(BaseModel):
    """A period of days. Both ends are included."""

    valid_from: date | None = Field(description="Null if there is no first day.")
    valid_until: date | None = Field(description="Null if there is no last day.")

    @classmethod
    def of(cls, period: Period) -> Self:
        first, last = period
        return cls(
            valid_from=None if first == date.min else first, valid_until=None if last == date.max else last
        )


class PartName(BaseModel):
    kind: Kind = Field(description="The kind of part, such as `section_track`.")
    id: str = Field(description="The part's ID, without padding. Empty if it has none.")


class StatedValue(BaseModel):
    """One entry of a parameter."""

    applicability: str = Field(description="Y, N or NYA (not yet available).")
    value: str | None = Field(description="The text as submitted.")
    set: str | None = Field(description="The Set that ties it to other entries, as submitted.")
    attributes: dict[str, str] = Field(description="Its other attributes, as submitted.")
    in_words: str | None = Field(description="As text, e.g. '100 km/h'. Null for an unknown parameter.")

    @classmethod
    def of(cls, parameter: Parameter | None, entry: Entry) -> Self:
        return cls(
            applicability=entry.applies,
            value=entry.text if entry.value is None else entry.value,
            set=entry.set,
            attributes=dict(entry.attributes),
            in_words=load_catalogue().in_words(parameter, entry) if parameter else None,
        )


class DifferenceView(BaseModel):
    kind: DifferenceKind = Field(description=_KINDS_DESCRIPTION)
    path: list[PartName] = Field(description="The path to the changed part. Empty for the element itself.")
    days: Days = Field(description="The days on which the difference applies.")
    parameter: str | None = Field(
        description="The number. Otherwise the tag of a field, the IRI of a property, or the ID as submitted."
    )
    name: str | None = Field(description="The English name of the parameter, field or property.")
    before: list[StatedValue] = Field(description="The parameter's old entries.")
    after: list[StatedValue] = Field(description="The parameter's new entries.")
    changed_before: list[int] = Field(
        default=[],
        exclude_if=not_,
        description="Of a list: the numbers, from 1, of the entries of `before` that go. Left out if there is none.",
    )
    changed_after: list[int] = Field(
        default=[], exclude_if=not_, description="Likewise, those of `after` that are new."
    )
    valid_before: list[Days] = Field(description="For a change of validity: the old periods.")
    valid_after: list[Days] = Field(description="For a change of validity: the new periods.")
    in_words: str = Field(description="The difference as a sentence.")

    @classmethod
    def of(cls, difference: Difference, element: str, *, today: date, kind: Kind = Kind.HEADER) -> Self:
        parameter, label = parameter_of(difference), label_of(difference, kind)

        def stated(entry: Entry) -> StatedValue:
            value = StatedValue.of(parameter, entry)
            if label:
                value.in_words = entry_in_words(kind_at(difference, kind), entry)
            return value

        is_list = len(difference.before) > 1 or len(difference.after) > 1
        gone, come = changed_entries(difference.before, difference.after) if is_list else ([], [])
        return cls(
            kind=difference.kind,
            path=[PartName(kind=kind, id=id) for kind, id in difference.path],
            days=Days.of(difference.period),
            parameter=difference.parameter,
            name=parameter.name if parameter else label,
            before=list(map(stated, difference.before)),
            after=list(map(stated, difference.after)),
            changed_before=gone,
            changed_after=come,
            valid_before=[Days.of(period) for period in difference.valid_before],
            valid_after=[Days.of(period) for period in difference.valid_after],
            in_words=in_words(difference, element, today=today, kind=kind),
        )


class ChangedElement(BaseModel):
    kind: Kind = Field(
        description="`operational_point`, `section`, `subset`, the dataset's `header`, or a kind of element of the "
        "track-level network, such as `net_relation`."
    )
    element: str = Field(description="The element in words.")
    title: str | None = Field(
        default=None,
        description="In lists of changes: the name of the element, or the names of the section's ends. "
        "The ID stands in for a name that has not been published.",
    )
    id: str | None = Field(default=None, description="The ID, as submitted. A section has none.")
    line: str | None = Field(default=None, description="A section's line, as submitted.")
    start: str | None = Field(default=None, description="A section's start point, as submitted.")
    end: str | None = Field(default=None, description="A section's end point, as submitted.")
    change: DifferenceKind = Field(description=f"The most significant change: {_KINDS_DESCRIPTION}")
    differences: list[DifferenceView] = Field(description="What changed from what to what.")
    succession: SuccessionView | None = Field(
        default=None,
        exclude_if=lambda view: view is None,
        description="Present only if the element comes or goes by a split, a join or a renaming.",
    )

    def explain(self, succession: SuccessionView | None) -> None:
        """Say how the element comes or goes, in place of 'added' or 'withdrawn'."""
        self.succession = succession
        for each in self.differences:
            if succession and not each.path and each.parameter is None:
                each.in_words = succession.sentence(self.element)

    @classmethod
    def of(cls, key: ElementKey, differences: Sequence[Difference], *, today: date) -> "ChangedElement":
        """Build the model. `today` is the date of the change: a start date is mentioned only if it is later."""
        is_topology = key.kind in TOPOLOGY_KINDS
        element = describe(key.kind, [short_id(key.identity[0].strip())] if is_topology else key.identity)
        names = ("line", "start", "end") if key.kind is Kind.SECTION else ("id",)
        return ChangedElement(
            kind=key.kind,
            element=element,
            change=kind_of_change(differences),
            differences=[
                DifferenceView.of(each, element, today=today, kind=key.kind) for each in differences
            ],
            **dict(zip(names, key.identity, strict=False)),
        )


class DifferenceCounts(BaseModel):
    added: int = Field(description="New elements.")
    withdrawn: int = Field(description="Withdrawn elements.")
    changed: int = Field(description="The sum of `values`, `validity` and `notation`.")
    values: int = Field(description="Elements in which a value changed, or a part was added or withdrawn.")
    validity: int = Field(description="Elements with new validity dates and the same values.")
    notation: int = Field(description="Elements with the same meaning, written another way.")


class DifferenceSummary(BaseModel):
    operational_points: DifferenceCounts
    sections: DifferenceCounts
    topology: DifferenceCounts | None = Field(
        default=None,
        exclude_if=lambda counts: counts is None,
        description="The elements of the track-level network. Left out if none of them changed.",
    )

    @classmethod
    def of(cls, changes: Iterable[tuple[str, str]]) -> Self:
        """Count pairs of an element's `Kind` and its kind of change."""
        counted = Counter(changes)

        def counts(*kinds: Kind) -> DifferenceCounts:
            each = {change.value: sum(counted[kind, change] for kind in kinds) for change in DifferenceKind}
            return DifferenceCounts(**each, changed=each["values"] + each["validity"] + each["notation"])

        return cls(
            operational_points=counts(Kind.OPERATIONAL_POINT),
            sections=counts(Kind.SECTION),
            topology=counts(*TOPOLOGY_KINDS) if any(kind in TOPOLOGY_KINDS for kind, _ in counted) else None,
        )
