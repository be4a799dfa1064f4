"""Shares the map and the operational points among countries, and fixes where they meet."""

from dataclasses import dataclass, field
from math import ceil, sqrt

from rinf_cli.sample.geography import MAX_HEIGHT, MAX_WIDTH, Place
from rinf_cli.sample.seeded_random import SeededRandom

# ISO 3166 leaves XA to XZ to its users. The EU uses XI and XK for real places.
CODES = tuple(f"X{letter}" for letter in "ABCDEFGHJLMNOPQRSTUVWXYZ")
MIN_SIZE = 7
MAX_SIZE = 99_999  # A TAF/TAP code has five digits.
MIN_SIZE_WITH_NEIGHBOURS = 15

_SQUARE_KILOMETRES_PER_POINT = 170
_DEFAULT_COUNTRIES = ((30_000, 12), (10_000, 6), (300, 4), (60, 2), (0, 1))  # (from size, countries)


@dataclass(frozen=True)
class Crossing:
    """A border point, as both neighbours know it."""

    number: int
    place: Place
    changes_gauge: bool


@dataclass(frozen=True)
class Territory:
    index: int
    seed: int
    size: int
    first_name: int
    corner: Place
    width: float
    height: float
    broad_gauge: bool
    crossings: list[Crossing] = field(default_factory=list)

    @property
    def code(self) -> str:
        return CODES[self.index]

    @property
    def manager(self) -> str:
        return str(9901 + self.index)


def divide(*, size: int, seed: int, countries: int | None) -> list[Territory]:
    """Lay the countries out in rows, from the south-west."""
    if countries is None:
        countries = next((count for least, count in _DEFAULT_COUNTRIES if size >= least), 1)
    _check_size(size, countries)
    rows = 1 if countries <= 2 else 2 if countries <= 8 else 3
    columns = ceil(countries / rows)
    area = size / countries * _SQUARE_KILOMETRES_PER_POINT
    width = min(sqrt(area * 1.4), MAX_WIDTH / columns)
    height = min(area / width, MAX_HEIGHT / rows)
    territories = []
    for index in range(countries):
        row, column = divmod(index, columns)
        first, last = size * index // countries, size * (index + 1) // countries
        territories.append(
            Territory(
                index=index,
                seed=seed,
                size=last - first,
                first_name=first,
                corner=complex((column - columns / 2) * width, (row - rows / 2) * height),
                width=width,
                height=height,
                # The last country lies in a corner, so its gauge cuts no other country off.
                broad_gauge=countries >= 4 and index == countries - 1,
            )
        )
    _add_crossings(territories, columns, SeededRandom(seed, "borders"))
    return territories


def _check_size(size: int, countries: int) -> None:
    if not MIN_SIZE <= size <= MAX_SIZE:
        raise ValueError(
            f"The size must be from {MIN_SIZE} to {MAX_SIZE:,} operational points, not {size:,}."
        )
    if not 1 <= countries <= len(CODES):
        raise ValueError(f"The number of countries must be from 1 to {len(CODES)}, not {countries}.")
    if countries > 1 and size < (least := countries * MIN_SIZE_WITH_NEIGHBOURS):
        raise ValueError(f"{countries} countries need a size of at least {least}, not {size}.")


def _add_crossings(territories: list[Territory], columns: int, rng: SeededRandom) -> None:
    size = territories[0].size
    per_border = 1 if size < 100 else 2 if size < 2000 else 4
    number = 0
    for country in territories:
        east_side = (country.corner + country.width, country.height * 1j)
        north_side = (country.corner + country.height * 1j, complex(country.width))
        sides = [(country.index + columns, *north_side)]
        if (country.index + 1) % columns:
            sides.append((country.index + 1, *east_side))
        for other, start, side in sides:
            if other >= len(territories):
                continue
            neighbour = territories[other]
            for slot in range(per_border):
                number += 1
                place = start + side * ((slot + rng.between(0.3, 0.7)) / per_border)
                crossing = Crossing(number, place, country.broad_gauge != neighbour.broad_gauge)
                country.crossings.append(crossing)
                neighbour.crossings.append(crossing)
