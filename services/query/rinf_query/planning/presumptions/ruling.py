"""Settles the open rows that harmonised parameters account for."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple
from uuid import UUID

from rinf_compatibility import CheckOutcome
from rinf_compatibility.evaluator import Findings, RowFinding
from rinf_compatibility.gaps import Gap, GapKind
from rinf_compatibility.routes.stretches import Place
from rinf_compatibility.rows import CheckRow
from rinf_compatibility.rules.authorisation import NARROWED_FIELDS, coded_in
from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.vehicles import Train

_MAX_CACHED = 4096


class Declared(NamedTuple):
    id: UUID
    dataset: str
    country: str
    parameters: tuple[str, ...]
    reason: str


_Restricted = frozenset[str] | None
"""The fields of a vehicle that its authorisation for a country restricts. None if it has no authorisation there."""


@dataclass(frozen=True)
class Presumptions:
    """A `Ruling` for one train. Two are equal if they rule alike."""

    declarations: tuple[tuple[Declared, tuple[_Restricted, ...]], ...]
    """Each with one item for each vehicle."""
    _ruled: dict[tuple[int, str], tuple[Findings, Findings]] = field(default_factory=dict, compare=False)
    _settled: dict[tuple[CheckRow, RowFinding, str], RowFinding] = field(default_factory=dict, compare=False)

    @classmethod
    def of(cls, declarations: Sequence[Declared], train: Train) -> "Presumptions":
        return cls(tuple((each, _restricted(train, each.country)) for each in declarations))

    def __call__(self, findings: Findings, place: Place) -> Findings:
        if place.others and any(other.dataset != place.dataset for other in place.others):
            return findings
        dataset = place.dataset
        if known := self._ruled.get((id(findings), dataset)):
            return known[1]
        if len(self._ruled) > _MAX_CACHED:
            self._ruled.clear()
            self._settled.clear()
        changed = {}
        for row, finding in findings.items():
            if finding.outcome is CheckOutcome.UNKNOWN:
                if (settled := self._settled.get((row, finding, dataset))) is None:
                    settled = self._settled[row, finding, dataset] = self._settle(row, finding, dataset)
                if settled.presumption:
                    changed[row] = settled
        ruled = findings | changed if changed else findings
        self._ruled[id(findings), dataset] = findings, ruled  # Holding the findings keeps their id theirs.
        return ruled

    def _settle(self, row: CheckRow, finding: RowFinding, dataset: str) -> RowFinding:
        grounds: dict[str, Declared] = {}
        left = []
        for gap in finding.gaps:
            if declared := self._declaration_for(gap, row, dataset):
                grounds[gap.name] = declared
            else:
                left.append(gap)
        if not grounds:
            return finding
        outcome = CheckOutcome.RESTRICTED if finding.conditions else CheckOutcome.COMPATIBLE
        sentences = [
            *_in_words(grounds),
            *(dict.fromkeys(map(_still_open, left)) if left else finding.conditions),
        ]
        return finding._replace(
            outcome=CheckOutcome.UNKNOWN if left else outcome,
            reason=" ".join(sentences),
            gaps=tuple(left),
            presumption=next(iter(grounds.values())).id,
        )

    def _declaration_for(self, gap: Gap, row: CheckRow, dataset: str) -> Declared | None:
        """Only a manager's gap has one. Otherwise a vehicle would pass by leaving out the value that fails it."""
        if gap.kind is not GapKind.MANAGER:
            return None
        for declared, vehicles in reversed(self.declarations):
            concerned = vehicles if gap.vehicle is None else [vehicles[gap.vehicle]]
            is_free = all(fields is not None and fields.isdisjoint(row.vehicle) for fields in concerned)
            if declared.dataset == dataset and gap.name in declared.parameters and is_free:
                return declared
        return None


def _restricted(train: Train, country: str) -> tuple[_Restricted, ...]:
    return tuple(
        frozenset(
            narrowed
            for restriction in coded_in(coupled.vehicle, country)
            for name, narrowed in NARROWED_FIELDS.items()
            if getattr(restriction, name) is not None
        )
        if country in (coupled.vehicle.area_of_use or ())
        else None
        for coupled in train.vehicles
    )


def _in_words(grounds: dict[str, Declared]) -> list[str]:
    return [
        f"Conformity is presumed for a vehicle authorised in {declared.country}: the manager of {declared.dataset} "
        f"declares {' and '.join(_title(number) for number in grounds if grounds[number] is declared)} "
        f'harmonised over its network ("{declared.reason}").'
        for declared in dict.fromkeys(grounds.values())
    ]


def _still_open(gap: Gap) -> str:
    if gap.kind is GapKind.MANUAL:
        return gap.name
    if gap.kind is GapKind.VEHICLE:
        return f"The vehicle's {gap.name} is not given."
    if not gap.name:
        return "The track-level network does not describe the whole way."
    return f"The register has no usable value of {_title(gap.name)}."


def _title(number: str) -> str:
    return f"'{load_catalogue()[number].name}' ({number})"
