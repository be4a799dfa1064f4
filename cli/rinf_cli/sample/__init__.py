"""A seeded generator of fictional railway networks, as RINF XML or as JSON."""

from collections.abc import Iterator

from rinf_cli.sample.country import SampleCountry
from rinf_cli.sample.territories import divide

__all__ = ["SampleCountry", "demo_countries", "demo_datasets", "generate"]


def generate(*, size: int, seed: int = 1, countries: int | None = None) -> list[SampleCountry]:
    """Neighbouring countries whose files hold `size` operational points in all.

    Without `countries`, their number grows with the size. Raises `ValueError` if the numbers do not fit.
    """
    return [SampleCountry(territory) for territory in divide(size=size, seed=seed, countries=countries)]


def demo_datasets() -> Iterator[tuple[str, bytes]]:
    """The name and XML of each dataset of the demo: 600 operational points in four countries."""
    for country in demo_countries():
        yield country.code, country.xml()


def demo_countries() -> list[SampleCountry]:
    """The countries of the demo. `rinf up --demo` loads the last two with their track-level network."""
    return generate(size=600, countries=4)
