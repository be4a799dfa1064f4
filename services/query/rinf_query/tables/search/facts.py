"""Parameter values in a form that SQL can compare, without a row for each value of each part.

Every parameter belongs to one of a few slots. What a part says in a slot is a profile, which most parts share
with many others. A part holds one profile for each slot, and the facts of a profile are stored once.
"""

import re
from collections import defaultdict
from collections.abc import Callable
from functools import cache, lru_cache
from hashlib import blake2b
from itertools import chain
from operator import itemgetter
from typing import NamedTuple
from zlib import crc32

from rinf_chassis.db.normalisation import fold
from rinf_contracts.catalogue import (
    Code,
    ContactStrip,
    GradientProfile,
    LoadCapability,
    Parameter,
    RailwayLocation,
    RaisedPantographs,
    Separation,
    ValueType,
    Varying,
    VerticalRadius,
    load_catalogue,
)
from rinf_contracts.catalogue.composites import Composite, figure
from rinf_contracts.catalogue.structures import STRUCTURE_TYPES
from rinf_contracts.network import Entry, Kind, Part
from rinf_contracts.values import read_number

_SHARED_SLOTS, _INDIVIDUAL_SLOTS = 10, 5
_SLOTS = _SHARED_SLOTS + _INDIVIDUAL_SLOTS + 2
_PER_TRACK = {"1.1.1.1.2.7", "1.1.1.1.3.7"}
"""Altitude and radius of curve, which differ from track to track."""
_INDIVIDUAL = {
    ValueType.TEXT,
    ValueType.DECLARATION,
    ValueType.POSITION,
    ValueType.RAILWAY_LOCATION,
    ValueType.GEOMETRY,
    ValueType.PHASE_SEPARATION,
    ValueType.SYSTEM_SEPARATION,
    *STRUCTURE_TYPES,
}
"""Types whose values few parts share. In one slot with them, the others would be stored again for every part."""
_ONCE_TEXT = {"1.1.1.1.3.8"}
"""Parameters that have gained a code list. They keep the slot in which their values are stored."""
_MEASURE = re.compile(r"([+-]?\d+(?:[.,]\d+)?) ?(?:mm|m|km/h|g|%)?")


class FactRow(NamedTuple):
    """The fields are the table's columns."""

    parameter: str
    profile: int
    position: int
    applies: str
    words: str
    term: str | None
    category: str | None
    number: float | None


@cache
def slot_of(parameter: Parameter) -> int:
    """Return the parameter's slot, counted from 1 as in SQL. Stored rows depend on it."""
    if parameter.type is ValueType.GRADIENT_PROFILE:
        return _SLOTS
    if parameter.number in _PER_TRACK:
        return _SLOTS - 1
    spread = crc32(parameter.number.encode())
    if parameter.type in _INDIVIDUAL or parameter.number in _ONCE_TEXT:
        return _SHARED_SLOTS + spread % _INDIVIDUAL_SLOTS + 1
    return spread % _SHARED_SLOTS + 1


def fingerprint(*content: object) -> int:
    """Hash the content to 62 bits, which leaves room to count up from it in a bigint."""
    return int.from_bytes(blake2b(repr(content).encode(), digest_size=8).digest()) >> 2


def term_of(reading: object, text: str) -> str:
    """Return the canonical spelling of a value, so that equal values compare as equal."""
    match reading:
        case Code():
            return fold(reading.code)
        case bool():
            return "y" if reading else "n"
        case int() | float():
            return figure(reading)
        case Composite() if not isinstance(reading, GradientProfile):
            return fold(reading.as_submitted() or reading.in_words())
    return fold(text)


def magnitude(reading: object) -> float | None:
    """Return the number by which a value is ordered, if it has one."""
    match reading:
        case bool():
            return None
        case int() | float():
            return reading
        case Code():
            measure = _MEASURE.fullmatch(reading.label)
            return read_number(measure[1]) if measure else None
        case LoadCapability():
            return reading.speed
        case GradientProfile():
            return max((abs(step.per_mille) for step in reading.gradients), default=None)
        case RaisedPantographs():
            return reading.number
        case Separation():
            return reading.length
        case VerticalRadius():
            return min(reading.crest, reading.hollow)
        case RailwayLocation():
            return reading.kilometre
        case ContactStrip():
            return reading.metallic_content
    return None


def _category(reading: object) -> str | None:
    if isinstance(reading, LoadCapability):
        return fold(reading.category.code)
    return fold(reading.material.code) if isinstance(reading, ContactStrip) else None


_FactValue = tuple[str, str, str | None, str | None, float | None]


class _SlotEntries(NamedTuple):
    """Which of a part's entries go into one slot."""

    slot: int
    parameters: tuple[Parameter, ...]
    pick: Callable[[list[Entry]], Entry | tuple[Entry, ...]]


class FactCollector:
    """Collects the facts of a batch of elements. Datasets share no profile, so their writers never block each other."""

    def __init__(self, dataset: str) -> None:
        self.facts: dict[int, list[FactRow]] = {}
        self._dataset = dataset
        self._known: dict[tuple[Kind, object], int] = {}

    def of(self, part: Part) -> list[int]:
        """Return the part's profile in each slot. A hot path, so built-in functions do the work on each entry."""
        kind, entries, known = part.kind, part.entries, self._known
        layout = _slot_layout(kind, tuple([entry.id or entry.tag for entry in entries]))
        profiles = [0] * (layout[-1].slot if layout else 1)
        for slot, parameters, pick in layout:
            own = pick(entries)
            key = (kind, own)
            profiles[slot - 1] = known.get(key) or known.setdefault(key, self._profile(parameters, own))
        return profiles

    def _profile(self, parameters: tuple[Parameter, ...], own: Entry | tuple[Entry, ...]) -> int:
        entries = own if isinstance(own, tuple) else (own,)
        if parameters[0].type is ValueType.GRADIENT_PROFILE:
            entries = _join_gradients(parameters[0], entries)
        values = dict.fromkeys(chain.from_iterable(map(_numbered_values, parameters, entries)))
        profile = fingerprint(self._dataset, *values)
        self.facts[profile] = [
            FactRow(number, profile, position, *value) for position, (number, value) in enumerate(values)
        ]
        return profile


@lru_cache(maxsize=8192)
def _slot_layout(kind: Kind, names: tuple[str | None, ...]) -> list[_SlotEntries]:
    held: dict[int, dict[int, Parameter]] = defaultdict(dict)
    for index, name in enumerate(names):
        if parameter := _parameter(kind, name):
            held[slot_of(parameter)][index] = parameter
    return [_SlotEntries(slot, tuple(held[slot].values()), itemgetter(*held[slot])) for slot in sorted(held)]


@lru_cache(maxsize=8192)
def _parameter(kind: Kind, name: str | None) -> Parameter | None:
    return load_catalogue().of_entry(kind, Entry(id=name))


@lru_cache(maxsize=32768)
def _numbered_values(parameter: Parameter, entry: Entry) -> list[tuple[str, _FactValue]]:
    return [(parameter.number, value) for value in _fact_values(parameter, entry)]


def _fact_values(parameter: Parameter, entry: Entry) -> list[_FactValue]:
    """Return an entry's fact columns. One that applies and has no value gives none, and counts as missing."""
    if entry.applies in ("N", "NYA"):
        return [(entry.applies, load_catalogue().in_words(parameter, entry), None, None, None)]
    reading, text = load_catalogue().read_entry(parameter, entry), entry.given or ""
    if reading is None and not text:
        return []
    as_given = parameter.type in (ValueType.GRADIENT_PROFILE, ValueType.TEXT) and text
    words = text if as_given else load_catalogue().in_words(parameter, entry)
    readings: list[object] = [reading]
    if isinstance(reading, Varying):
        values = (reading.value, *(change.value for change in reading.changes))
        readings = [value for value in values if value is not None] or [None]
    return [("Y", words, term_of(one, text), _category(one), magnitude(one)) for one in readings]


def _join_gradients(parameter: Parameter, steps: tuple[Entry, ...]) -> tuple[Entry, ...]:
    """Join a gradient profile that a file gives as one entry for each step, since the steepest of all counts."""
    texts = [text for entry in steps if (text := entry.given)]
    if len(texts) < 2 or any(entry.children for entry in steps):
        return steps
    whole = ",".join(texts)
    return (Entry(value=whole),) if load_catalogue().read(parameter, whole) else steps
