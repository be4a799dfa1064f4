"""Places a track's speeds and gradients, which the register holds by kilometre, on its linear elements."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from rinf_contracts.catalogue import GradientProfile, Reading, Varying, load_catalogue
from rinf_contracts.network import Entry, Kind, Part
from rinf_etcs.drafting.notes import Notes
from rinf_etcs.drafting.selection import identity
from rinf_etcs.drafting.site import Use
from rinf_etcs.drafting.survey import KilometreMark, Slope, SpeedLimit
from rinf_topology.network import Stretch

Marks = dict[str, list[KilometreMark]]
_Steps = Sequence[tuple[float | None, float]]
"""The kilometre at which each value begins, in the order of the track."""


def readings(part: Part, name: str) -> list[Reading | Varying]:
    """Return the values of a parameter named by its XML ID, which a track in a point may have borrowed."""
    catalogue = load_catalogue()
    own = catalogue.of_entry(part.kind, Entry(id=name))
    parameter = own or next(iter(catalogue.find(name, Kind.SECTION_TRACK)), None)
    if parameter is None:
        return []
    found = (
        catalogue.read_entry(parameter, entry) for entry in catalogue.index(part).get(parameter.number, ())
    )
    return [reading for reading in found if reading is not None]


def speed_limits(use: Use, marks: Marks) -> Iterator[SpeedLimit]:
    """Where the changes of a speed cannot be placed, the lowest holds for the whole track."""
    for reading in readings(use.track, "IPP_MaxSpeed") if use.track else ():
        given: list[tuple[float | None, object]] = [(None, reading)]
        if isinstance(reading, Varying):
            given = [(None, reading.value), *((change.kilometre, change.value) for change in reading.changes)]
        steps = [(km, float(kmh)) for km, kmh in given if isinstance(kmh, int | float) and 1 <= kmh <= 600]
        placed = _placed(use, steps, marks) if len(steps) > 1 else None
        lowest = [(stretch, min(kmh for _, kmh in steps), True) for stretch in use.stretches] if steps else []
        for stretch, kmh, _ in placed or lowest:
            yield SpeedLimit(stretch, None, int(kmh), is_of_whole_track=True)


def slopes(use: Use, marks: Marks, notes: Notes) -> Iterator[Slope]:
    for profile in readings(use.track, "ILL_GradProfile")[:1] if use.track else ():
        if use.track and isinstance(profile, GradientProfile) and use.stretches:
            name = f"{'-'.join(identity(use.holder)[-2:])} {identity(use.track)[0]}"
            placed = _placed(use, [(step.kilometre, step.per_mille) for step in profile.gradients], marks)
            if placed is None:
                notes.add("not_taken", "A gradient profile has kilometres that its track lacks.", name)
            elif len(profile.gradients) == 1:
                notes.add(
                    "assumed",
                    "A track's only gradient is as seen in the direction of its net reference.",
                    name,
                )
            yield from (
                Slope(stretch, value * (1 if forward else -1)) for stretch, value, forward in placed or ()
            )


def _placed(use: Use, steps: _Steps, marks: Marks) -> list[tuple[Stretch, float, bool]] | None:
    """Return the stretch of each value, and whether the values follow one another away from its origin."""
    if len(steps) == 1:
        return [(stretch, steps[0][1], stretch.start < stretch.end) for stretch in use.stretches]
    lines = [_kilometres(stretch, marks) for stretch in use.stretches]
    starts = [km for km, _ in steps[1:] if km is not None]
    if not steps or None in lines or len(starts) < len(steps) - 1:
        return None
    known = [line for line in lines if line]
    stated = [km for km, _ in steps if km is not None]
    sign = 1 if (stated[0] <= stated[-1] if len(stated) > 1 else _rises(use, known)) else -1
    bounds = [float("-inf"), *(km * sign for km in starts), float("inf")]
    low, high = (choose(km * sign for line in known for km in line) for choose in (min, max))
    if bounds != sorted(bounds) or not any(low <= bound <= high for bound in bounds):
        return None
    placed = []
    for stretch, (first, last) in zip(use.stretches, known, strict=True):
        first, last = first * sign, last * sign
        for (start, end), (_, value) in zip(pairwise(bounds), steps, strict=True):
            shares = [
                (min(max(km, min(first, last)), max(first, last)) - first) / (last - first)
                for km in (start, end)
            ]
            offsets = sorted(round(stretch.low + share * (stretch.high - stretch.low), 3) for share in shares)
            if offsets[0] < offsets[1]:
                placed.append((Stretch(stretch.element, *offsets), value, first < last))
    return placed


def _rises(use: Use, lines: list[tuple[float, float]]) -> bool:
    return not lines or (lines[0][0] < lines[0][1]) == (use.stretches[0].start < use.stretches[0].end)


def _kilometres(stretch: Stretch, marks: Marks) -> tuple[float, float] | None:
    """Return the kilometres at a stretch's lower and higher offset."""
    every = marks.get(stretch.element, [])
    own = [mark for mark in every if mark.system == every[0].system]
    if not own or own[0].offset_m == own[-1].offset_m or own[0].km == own[-1].km:
        return None
    per_metre = (own[-1].km - own[0].km) / (own[-1].offset_m - own[0].offset_m)
    first, last = (
        own[0].km + (offset - own[0].offset_m) * per_metre for offset in (stretch.low, stretch.high)
    )
    return (first, last) if first != last else None
