"""Puts the rows to one train, and remembers each answer by the entries that the row read."""

from collections.abc import Hashable
from functools import lru_cache
from typing import NamedTuple

from rinf_compatibility.evidence import Evidence, Excerpt
from rinf_compatibility.facts import Facts
from rinf_compatibility.results import SEVERITY, Outcome
from rinf_compatibility.rows import ROWS, Row
from rinf_compatibility.rules import RULES
from rinf_compatibility.rules.case import Case, Ruling, not_applicable
from rinf_compatibility.wording import track_in_words, vehicle_in_words
from rinf_contracts.vehicles import Train, Vehicle

_MOST_TRAINS = 16
_MOST_ANSWERS = 30_000
_NAMES = {row: (*row.reads, *row.context) for row in ROWS}
_NOT_DRIVEN = not_applicable("A hauled vehicle needs no train protection or radio of its own.")


class Finding(NamedTuple):
    outcome: Outcome
    track_value: str
    vehicle_value: str
    reason: str


Findings = dict[Row, Finding]


class Examiner:
    def __init__(self, train: Train) -> None:
        self.train = train
        self.vehicles = [coupled.vehicle for coupled in train.vehicles]
        self.verdicts: dict[Hashable, Outcome] = {}
        """The router's answers, which live as long as the others."""
        self._leading = next((n for n, vehicle in enumerate(self.vehicles) if _is_driven(vehicle)), None)
        self._findings: dict[Hashable, Finding] = {}
        self._excerpts: dict[tuple[Excerpt, str | None], Findings] = {}
        self._vehicle_values: dict[tuple[Row, int, str | None], str] = {}

    def examine(self, evidence: Evidence, country: str | None = None) -> Findings:
        """Every row that concerns this kind of part."""
        findings: Findings = {}
        for excerpt in evidence.excerpts:
            findings.update(self._excerpts.get((excerpt, country)) or self._examine_new(excerpt, country))
        return findings

    def _examine_new(self, excerpt: Excerpt, country: str | None) -> Findings:
        if len(self._findings) + 2 * len(self._excerpts) > _MOST_ANSWERS:
            self._findings, self._excerpts = {}, {}
        kind, index, findings = excerpt.topic.kind, excerpt.index(), {}
        for row in excerpt.topic.rows:
            key = (row, kind, country, *map(index.get, _NAMES[row]))
            if (finding := self._findings.get(key)) is None:
                read = {name: index[name] for name in _NAMES[row] if name in index}
                finding = self._findings[key] = self._find(row, Facts(kind, read, country))
            findings[row] = finding
        self._excerpts[excerpt, country] = findings
        return findings

    def rule_on(self, row: Row, track: Facts) -> tuple[Ruling, int]:
        """The worst ruling along the track and the train, and the place of the vehicle that it is for."""
        if row.scope == "leading" and self._leading is None:
            return _NOT_DRIVEN, 0
        places = {"each": range(len(self.vehicles)), "leading": [self._leading or 0], "train": [0]}[row.scope]
        rulings = [
            (Case(facts, self.vehicles[place], self.train).ruled_by(RULES[row.id]), place)
            for facts in track.along()
            for place in places
        ]
        return max(rulings, key=lambda found: SEVERITY[found[0].outcome])

    def _find(self, row: Row, track: Facts) -> Finding:
        ruling, place = self.rule_on(row, track)
        key = (row, place, ruling.supply)
        if key not in self._vehicle_values:
            self._vehicle_values[key] = self._vehicle_value(*key)
        return Finding(ruling.outcome, track_in_words(row, track), self._vehicle_values[key], ruling.reason)

    def _vehicle_value(self, row: Row, place: int, supply: str | None) -> str:
        vehicle = self.vehicles[place].under(supply or "")
        words = vehicle_in_words(row, vehicle, self.train)
        if len(self.vehicles) == 1 or row.scope == "train":
            return words
        return f"{words} ({vehicle.name or f'vehicle {place + 1}'})"


def _is_driven(vehicle: Vehicle) -> bool:
    """A driving trailer is hauled, and known by its train protection."""
    return bool(not vehicle.hauled or vehicle.etcs_levels or vehicle.class_b_protection)


_by_identity: dict[int, tuple[Train, Examiner]] = {}


def examiner_of(train: Train) -> Examiner:
    """The same one for equal trains. The router asks for each track, so the same object is found at once."""
    if known := _by_identity.get(id(train)):
        return known[1]
    if len(_by_identity) >= _MOST_TRAINS:
        _by_identity.clear()
    examiner = _examiner_of_json(train.model_dump_json(exclude_none=True))
    # Holding the train keeps its id from being given to another.
    _by_identity[id(train)] = (train, examiner)
    return examiner


@lru_cache(maxsize=_MOST_TRAINS)
def _examiner_of_json(train: str) -> Examiner:
    return Examiner(Train.model_validate_json(train))
