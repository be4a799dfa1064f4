"""Adds up kilometres by the characteristics that decide which trains can run."""

from collections import Counter, defaultdict
from collections.abc import Mapping

from rinf_contracts.catalogue import Catalogue
from rinf_query.api.datasets.quality.profiles import Profile, State
from rinf_query.api.datasets.quality.report import Interoperability, Kilometres

MEASURES = {
    "etcs_level": ("1.1.1.3.2.1",),
    "contact_line": ("1.1.1.2.2.1.1",),
    "energy_supply": ("1.1.1.2.2.1.2",),
    "track_gauge": ("1.1.1.1.4.1",),
    "loading_gauge": ("1.1.1.1.3.1.1", "1.1.1.1.3.1", "1.1.1.1.3.2", "1.1.1.1.3.3"),
    "ten_class": ("1.1.1.1.2.1",),
}
"""The parameters of each measure. Later ones are those of 2014, read where a track lacks the first."""
MEASURED = frozenset(number for numbers in MEASURES.values() for number in numbers)

_Category = tuple[str | None, str]


def interoperability(catalogue: Catalogue, lengths: Mapping[tuple[Profile, ...], float]) -> Interoperability:
    """Sum the kilometres of each measure. `lengths` maps each combination of tracks to its sections' kilometres."""
    profiles = {profile for tracks in lengths for profile in tracks}
    measured = {
        profile: frozenset(item for item in profile if item.number in MEASURED) for profile in profiles
    }
    alike: dict[tuple[Profile, ...], float] = defaultdict(float)
    for tracks, length in lengths.items():
        alike[tuple(measured[track] for track in tracks)] += length
    return Interoperability(
        line_km=round(sum(alike.values()), 3),
        track_km=round(sum(length * len(tracks) for tracks, length in alike.items()), 3),
        **{name: _kilometres(catalogue, numbers, alike) for name, numbers in MEASURES.items()},
    )


def _kilometres(
    catalogue: Catalogue, numbers: tuple[str, ...], lengths: Mapping[tuple[Profile, ...], float]
) -> list[Kilometres]:
    of_lines: dict[_Category, float] = defaultdict(float)
    of_tracks: dict[_Category, float] = defaultdict(float)
    for tracks, length in lengths.items():
        classes = Counter(found for track in tracks for found in _categories(catalogue, numbers, track))
        for found, times in classes.items():
            of_lines[found] += length
            of_tracks[found] += length * times
    rows = [
        Kilometres(
            code=code, label=label, line_km=round(length, 3), track_km=round(of_tracks[code, label], 3)
        )
        for (code, label), length in of_lines.items()
    ]
    return sorted(rows, key=lambda row: (-row.line_km, row.label))


def _categories(catalogue: Catalogue, numbers: tuple[str, ...], track: Profile) -> set[_Category]:
    for number in numbers:
        if values := {item.value for item in track if item.number == number and item.value}:
            return {(value, _label(catalogue, number, value)) for value in values}
    state = max((item.state for item in track if item.number in numbers), default=State.MISSING)
    return {(None, state.name.lower().replace("_", " "))}


def _label(catalogue: Catalogue, number: str, value: str) -> str:
    codes = catalogue.codes(catalogue[number])
    code = codes.get(value) if codes else None
    return code.label if code else value
