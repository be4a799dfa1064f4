"""For the router: what can bar a train from a track."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import lru_cache
from weakref import WeakKeyDictionary, WeakValueDictionary

from rinf_compatibility.evaluator import Examiner, examiner_of
from rinf_compatibility.evidence import Evidence, Excerpt
from rinf_compatibility.facts import Facts, Index
from rinf_compatibility.results import SEVERITY, Outcome
from rinf_compatibility.rows import ROWS, Row
from rinf_contracts.network import Kind
from rinf_contracts.vehicles import Train

_MOST_VERDICTS = 200_000
_DECISIVE = {
    row: tuple(name for name in (*row.reads, *row.context) if name not in row.advisory)
    for row in ROWS
    if row.blocks
}


@dataclass(frozen=True, eq=False)
class _Aspect:
    """What one row reads of a track. Far fewer of these exist than of profiles, and only they are ruled on."""

    row: Row
    facts: Facts


@dataclass(frozen=True, eq=False)
class TrackProfile:
    """Hashable, and the same object for tracks that are alike."""

    aspects: tuple[_Aspect, ...]


_aspects: WeakValueDictionary[Hashable, _Aspect] = WeakValueDictionary()
_profiles: WeakValueDictionary[Hashable, TrackProfile] = WeakValueDictionary()
_excerpts: WeakKeyDictionary[Excerpt, tuple[_Aspect, ...]] = WeakKeyDictionary()


def track_profile(track: Evidence) -> TrackProfile:
    """Of a section's or a point's track."""
    aspects = sum(map(_aspects_of, track.excerpts), ())
    if (profile := _profiles.get(aspects)) is None:
        profile = _profiles[aspects] = TrackProfile(aspects)
    return profile


def _aspects_of(excerpt: Excerpt) -> tuple[_Aspect, ...]:
    if (aspects := _excerpts.get(excerpt)) is None:
        topic, index = excerpt.topic, excerpt.index()
        aspects = _excerpts[excerpt] = tuple(
            _aspect(row, topic.kind, index) for row in topic.rows if row.blocks
        )
    return aspects


def _aspect(row: Row, kind: Kind, index: Index) -> _Aspect:
    key = (row, kind, *map(index.get, _DECISIVE[row]))
    if (aspect := _aspects.get(key)) is None:
        read = {name: index[name] for name in _DECISIVE[row] if name in index}
        aspect = _aspects[key] = _Aspect(row, Facts(kind, read))
    return aspect


def verdict_of(train: Train, profile: TrackProfile) -> Outcome:
    """`INCOMPATIBLE` bars the track. Among the others, the lowest `severity` is the best.

    It ranks tracks by the rows that can bar them and for which the train states a value: a row that is unknown
    everywhere would hide the differences. So it is no pass; only `check_route` gives one.
    """
    examiner = examiner_of(train)
    verdicts = examiner.verdicts
    if (verdict := verdicts.get(profile)) is not None:
        return verdict
    if len(verdicts) > _MOST_VERDICTS:
        verdicts.clear()
    rows = _rows_that_can_bar(examiner)
    outcomes = {Outcome.COMPATIBLE if rows else Outcome.UNKNOWN}
    for aspect in profile.aspects:
        if aspect.row in rows:
            if (outcome := verdicts.get(aspect)) is None:
                outcome = verdicts[aspect] = examiner.rule_on(aspect.row, aspect.facts)[0].outcome
            outcomes.add(outcome)
    verdict = verdicts[profile] = max(outcomes, key=SEVERITY.__getitem__)
    return verdict


@lru_cache(maxsize=16)
def _rows_that_can_bar(examiner: Examiner) -> frozenset[Row]:
    stated = {
        field
        for vehicle in examiner.vehicles
        for values in (vehicle, *(vehicle.by_supply or {}).values())
        for field, value in values
        if value is not None
    }
    return frozenset(row for row in _DECISIVE if stated.intersection(row.vehicle))
