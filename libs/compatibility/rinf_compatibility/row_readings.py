"""What each row reads of an excerpt. That is the same for every train, so all evaluators share it."""

from dataclasses import dataclass
from functools import lru_cache

from rinf_compatibility.check_inputs import Excerpt
from rinf_compatibility.facts import TrackFacts
from rinf_compatibility.rows import PARAMETERS, CheckRow
from rinf_compatibility.wording import format_track_value
from rinf_contracts.network import Entry, Kind


@dataclass(frozen=True, eq=False, slots=True)
class RowReading:
    """Equal readings are mostly one object, so that an evaluator can cache its findings by identity."""

    row: CheckRow
    facts: TrackFacts
    in_words: str


@lru_cache(maxsize=16384)
def row_readings(excerpt: Excerpt, country: str | None) -> tuple[RowReading, ...]:
    kind, index = excerpt.topic.kind, excerpt.index()
    return tuple(_reading(row, kind, country, *map(index.get, PARAMETERS[row])) for row in excerpt.topic.rows)


@lru_cache(maxsize=16384)
def _reading(
    row: CheckRow, kind: Kind, country: str | None, *entries: tuple[Entry, ...] | None
) -> RowReading:
    read = {name: found for name, found in zip(PARAMETERS[row], entries, strict=True) if found}
    facts = TrackFacts(kind, read, country)
    return RowReading(row, facts, format_track_value(row, facts))
