"""Evaluates the rows for one train, and caches each finding by the entries that the row read."""

from collections.abc import Hashable
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple
from uuid import UUID
from weakref import WeakValueDictionary

from rinf_compatibility.check_inputs import CheckInputs, Excerpt
from rinf_compatibility.facts import TrackFacts
from rinf_compatibility.gaps import Gap, GapKind, union
from rinf_compatibility.results import SEVERITY, CheckOutcome
from rinf_compatibility.row_readings import RowReading, row_readings
from rinf_compatibility.rows import CheckRow
from rinf_compatibility.rules import RULES
from rinf_compatibility.rules.authorisation import apply_as_authorised, as_authorised, whatever_the_track
from rinf_compatibility.rules.case import (
    CheckCase,
    RuleResult,
    lowest_limit,
    not_applicable,
    vehicle_lacks,
    worst,
)
from rinf_compatibility.wording import format_vehicle_value
from rinf_contracts.vehicles import Train, Vehicle

_MAX_TRAINS = 16
_MAX_FINDINGS = 30_000
_NOT_DRIVEN = not_applicable("A hauled vehicle needs no train protection or radio of its own.")
_NO_TRACTION = vehicle_lacks("No vehicle of the train can lead it. Add its locomotive.", "vehicles")


class RowFinding(NamedTuple):
    outcome: CheckOutcome
    track_value: str
    vehicle_value: str
    reason: str
    conditions: tuple[str, ...] = ()
    gaps: tuple[Gap, ...] = ()
    speed_limit_kmh: float | None = None
    assessment: UUID | None = None
    presumption: UUID | None = None
    register_outcome: CheckOutcome | None = None
    register_reason: str | None = None
    assessments: tuple[UUID, ...] = ()
    unapplied_assessments: tuple[UUID, ...] = ()

    def as_unknown(self, reason: str, gaps: tuple[Gap, ...] = ()) -> "RowFinding":
        """Return it as open. Without gaps, it is left to a person."""
        gaps = gaps or (Gap(GapKind.MANUAL, reason),)
        return self._replace(outcome=CheckOutcome.UNKNOWN, reason=reason, gaps=gaps)

    def with_notes_of(self, other: "RowFinding") -> "RowFinding":
        """Return it with the conditions of a finding that is no worse, and with its gaps if both are open."""
        if not (other.conditions or other.gaps):
            return self
        gaps = union((self.gaps, other.gaps)) if self.gaps else ()
        return self._replace(
            conditions=union((self.conditions, other.conditions)),
            gaps=gaps,
            speed_limit_kmh=lowest_limit((self.speed_limit_kmh, other.speed_limit_kmh)),
        )


Findings = dict[CheckRow, RowFinding]


class Evaluator:
    def __init__(self, train: Train) -> None:
        self.train = train
        self.vehicles = [coupled.vehicle for coupled in train.vehicles]
        self.verdicts: dict[Hashable, CheckOutcome] = {}
        """The cache of `verdict_of`, kept here so that it lives as long as the findings."""
        self.in_passed_points: dict[Hashable, Findings] = {}
        """The cache of `RouteFindings` for points that are only passed, of which few differ."""
        self._leading = next((n for n, vehicle in enumerate(self.vehicles) if _is_driven(vehicle)), None)
        self._findings: dict[RowReading, RowFinding] = {}
        self._excerpts: dict[tuple[Excerpt, str | None], Findings] = {}
        self._vehicle_values: dict[tuple[CheckRow, int, str | None, str | None], str] = {}
        self._versions: dict[str | None, list[list[Vehicle]]] = {}
        self._in_country: dict[tuple[str | None, bool], Findings] = {}

    def evaluate(self, check_inputs: CheckInputs, country: str | None = None) -> Findings:
        """Return a finding for every row that concerns this kind of part."""
        findings: Findings = {}
        for excerpt in check_inputs.excerpts:
            findings.update(self._excerpts.get((excerpt, country)) or self._evaluate_new(excerpt, country))
        return findings

    def evaluate_excerpt(self, excerpt: Excerpt, country: str | None) -> Findings:
        """Return the share of `evaluate` that rests on one excerpt."""
        return self._excerpts.get((excerpt, country)) or self._evaluate_new(excerpt, country)

    def _evaluate_new(self, excerpt: Excerpt, country: str | None) -> Findings:
        if len(self._findings) + 2 * len(self._excerpts) > _MAX_FINDINGS:
            self._findings, self._excerpts = {}, {}
        findings = {}
        for reading in row_readings(excerpt, country):
            if (finding := self._findings.get(reading)) is None:
                finding = self._findings[reading] = self._build_finding(reading)
            findings[reading.row] = finding
        self._excerpts[excerpt, country] = findings
        return findings

    def in_country(self, country: str | None, *, on_link: bool = False) -> Findings:
        """Return what the vehicles' authorisations find on every section of a country, whatever its tracks are."""
        if (findings := self._in_country.get((country, on_link))) is None:
            by_row: dict[CheckRow, list[tuple[RuleResult, int]]] = {}
            for place, vehicle in enumerate(self.vehicles):
                for row, result in whatever_the_track(vehicle, self.train, country, on_link=on_link):
                    by_row.setdefault(row, []).append((_open_for(result, place), place))
            findings = {}
            for row, results in by_row.items():
                place = max(results, key=lambda found: SEVERITY[found[0].outcome])[1]
                result = worst(each for each, _ in results)
                value = self._vehicle_value(row, place, None, country)
                findings[row] = _finding_of(result, "not compared", value)
            self._in_country[country, on_link] = findings
        return findings

    def apply_rule(self, row: CheckRow, track: TrackFacts) -> tuple[RuleResult, int]:
        """Return the worst result along the track and the train, and the index of the vehicle that it is for."""
        found = self._worst(row, track)
        if found[0].outcome is CheckOutcome.UNKNOWN and track.kind not in row.on:
            # The law does not ask a station track for the rest. But a conflict needs every value to be certain.
            partial = self._worst(row, replace(track, may_omit=True))
            if partial[0].outcome.severity < CheckOutcome.UNKNOWN.severity:
                return partial
        return found

    def _worst(self, row: CheckRow, track: TrackFacts) -> tuple[RuleResult, int]:
        if row.scope == "leading" and self._leading is None:
            # A wagon alone is checked as a vehicle. Several are a train, which something has to pull.
            is_train = sum(coupled.count for coupled in self.train.vehicles) > 1
            return _NO_TRACTION if is_train else _NOT_DRIVEN, 0
        places = {"each": range(len(self.vehicles)), "leading": [self._leading or 0], "train": [0]}[row.scope]
        if (versions := self._versions.get(track.country)) is None:
            versions = [as_authorised(vehicle, track.country) for vehicle in self.vehicles]
            self._versions[track.country] = versions
        rule = RULES[row.id]
        results = [
            (apply_as_authorised(CheckCase(facts, self.vehicles[n], self.train), versions[n], rule), n)
            for facts in track.variants()
            for n in places
        ]
        place = max(results, key=lambda found: SEVERITY[found[0].outcome])[1]
        return worst(each if row.scope == "train" else _open_for(each, n) for each, n in results), place

    def _build_finding(self, reading: RowReading) -> RowFinding:
        row, track = reading.row, reading.facts
        result, place = self.apply_rule(row, track)
        key = (row, place, result.supply, track.country)
        if key not in self._vehicle_values:
            self._vehicle_values[key] = self._vehicle_value(*key)
        return _finding_of(result, reading.in_words, self._vehicle_values[key])

    def _vehicle_value(self, row: CheckRow, place: int, supply: str | None, country: str | None) -> str:
        vehicle = self.vehicles[place].under(supply or "")
        words = format_vehicle_value(row, vehicle, self.train, country)
        if len(self.vehicles) == 1 or row.scope == "train":
            return words
        return f"{words} ({vehicle.name or f'vehicle {place + 1}'})"


def _finding_of(result: RuleResult, track_value: str, vehicle_value: str) -> RowFinding:
    notes = result.conditions, result.gaps, result.speed_limit_kmh
    return RowFinding(result.outcome, track_value, vehicle_value, result.reason, *notes)


def _open_for(result: RuleResult, vehicle: int) -> RuleResult:
    gaps = tuple(gap._replace(vehicle=vehicle) for gap in result.gaps)
    return result._replace(gaps=gaps) if gaps else result


def _is_driven(vehicle: Vehicle) -> bool:
    """Return whether it can lead a train. A driving trailer is hauled, and known by its train protection."""
    return bool(not vehicle.hauled or vehicle.etcs_levels or vehicle.class_b_protection)


_by_identity: dict[int, tuple[Train, Evaluator]] = {}
_in_use: WeakValueDictionary[str, Evaluator] = WeakValueDictionary()
"""Whoever holds an evaluator keeps it shared, however many other trains are checked meanwhile."""


def evaluator_for(train: Train) -> Evaluator:
    """Return the evaluator that equal trains share. It is cached by identity too: the router asks for each track."""
    if known := _by_identity.get(id(train)):
        return known[1]
    if len(_by_identity) >= _MAX_TRAINS:
        _by_identity.clear()
    evaluator = _evaluator_for_json(train.model_dump_json(exclude_none=True))
    # Holding the train keeps its id from being given to another.
    _by_identity[id(train)] = (train, evaluator)
    return evaluator


@lru_cache(maxsize=_MAX_TRAINS)
def _evaluator_for_json(train: str) -> Evaluator:
    if (evaluator := _in_use.get(train)) is None:
        evaluator = _in_use[train] = Evaluator(Train.model_validate_json(train))
    return evaluator
