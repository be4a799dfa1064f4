"""Track profiles for the router: the entries that can block a train on a track."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import lru_cache
from weakref import WeakKeyDictionary, WeakValueDictionary

from rinf_compatibility.check_inputs import CheckInputs, Excerpt
from rinf_compatibility.countries import Countries, countries_of
from rinf_compatibility.evaluator import Evaluator, evaluator_for
from rinf_compatibility.facts import EntryIndex, TrackFacts
from rinf_compatibility.results import SEVERITY, CheckOutcome
from rinf_compatibility.rows import PARAMETERS, ROWS, CheckRow
from rinf_compatibility.rules.authorisation import NARROWED_FIELDS
from rinf_contracts.network import Kind
from rinf_contracts.vehicles import Train

_MAX_VERDICTS = 200_000
_DECISIVE = {row: tuple(n for n in PARAMETERS[row] if n not in row.advisory) for row in ROWS if row.blocks}


@dataclass(frozen=True, eq=False)
class _RowInput:
    """What one row reads of a track. Rules run on these, since there are far fewer of them than profiles."""

    row: CheckRow
    facts: TrackFacts


@dataclass(frozen=True, eq=False)
class TrackProfile:
    """The inputs of the blocking rows. Hashable, and the same object for tracks that are alike."""

    row_inputs: tuple[_RowInput, ...]
    countries: Countries


_row_inputs: WeakValueDictionary[Hashable, _RowInput] = WeakValueDictionary()
_profiles: WeakValueDictionary[Hashable, TrackProfile] = WeakValueDictionary()
_by_excerpt: WeakKeyDictionary[Excerpt, tuple[_RowInput, ...]] = WeakKeyDictionary()


def track_profile(track: CheckInputs, *point_ids: str) -> TrackProfile:
    """Return the profile of a track. The IDs of its point, or of its section's ends, give its country."""
    key = sum(map(_row_inputs_of, track.excerpts), ()), countries_of(*point_ids)
    if (profile := _profiles.get(key)) is None:
        profile = _profiles[key] = TrackProfile(*key)
    return profile


def _row_inputs_of(excerpt: Excerpt) -> tuple[_RowInput, ...]:
    if (row_inputs := _by_excerpt.get(excerpt)) is None:
        topic, index = excerpt.topic, excerpt.index()
        row_inputs = _by_excerpt[excerpt] = tuple(
            _intern_row_input(row, topic.kind, index) for row in topic.rows if row.blocks
        )
    return row_inputs


def _intern_row_input(row: CheckRow, kind: Kind, index: EntryIndex) -> _RowInput:
    key = (row, kind, *map(index.get, _DECISIVE[row]))
    if (given := _row_inputs.get(key)) is None:
        read = {name: index[name] for name in _DECISIVE[row] if name in index}
        given = _row_inputs[key] = _RowInput(row, TrackFacts(kind, read))
    return given


def verdict_of(train: Train, profile: TrackProfile) -> CheckOutcome:
    """Rank a track for a train: `INCOMPATIBLE` blocks it, and otherwise the lowest `severity` is the best.

    Only rows that can block, and for which the train states a value, count: a row that is unknown everywhere would
    hide the differences. So this never establishes compatibility; only `check_route` does.
    """
    evaluator = evaluator_for(train)
    verdicts = evaluator.verdicts
    if (verdict := verdicts.get(profile)) is not None:
        return verdict
    if len(verdicts) > _MAX_VERDICTS:
        verdicts.clear()
    rows = _blocking_rows(evaluator)
    outcomes = {CheckOutcome.COMPATIBLE if rows else CheckOutcome.UNKNOWN}
    for country in profile.countries:
        outcomes |= {CheckOutcome.INCOMPATIBLE} & {e.outcome for e in evaluator.in_country(country).values()}
        for given in profile.row_inputs:
            if given.row in rows:
                if (outcome := verdicts.get((given, country))) is None:
                    result, _ = evaluator.apply_rule(given.row, replace(given.facts, country=country))
                    outcome = verdicts[given, country] = result.outcome
                outcomes.add(outcome)
    verdict = verdicts[profile] = max(outcomes, key=SEVERITY.__getitem__)
    return verdict


@lru_cache(maxsize=16)
def _blocking_rows(evaluator: Evaluator) -> frozenset[CheckRow]:
    stated = {
        field
        for vehicle in evaluator.vehicles
        for values in (vehicle, *(vehicle.by_supply or {}).values())
        for field, value in values
        if value is not None
    }
    stated |= {
        narrowed
        for vehicle in evaluator.vehicles
        for restriction in vehicle.coded_restrictions or ()
        for field, narrowed in NARROWED_FIELDS.items()
        if getattr(restriction, field) is not None
    }
    return frozenset(row for row in _DECISIVE if stated.intersection(row.vehicle))
