"""A seeded generator of fictional railway networks, as RINF XML."""

from collections.abc import Iterator

from rinf_cli.sample.country import SampleCountry
from rinf_cli.sample.territories import divide

__all__ = ["SampleCountry", "demo_datasets", "generate"]


def generate(*, size: int, seed: int = 1, countries: int | None = None) -> list[SampleCountry]:
    """Neighbouring countries whose files hold `size` operational points in all.

    Without `countries`, their number grows with the size. Raises `ValueError` if the numbers do not fit.
    """
    return [SampleCountry(territory) for territory in divide(size=size, seed=seed, countries=countries)]


def demo_datasets() -> Iterator[tuple[str, bytes]]:
    """The name and XML of each dataset of the demo: 600 operational points in four countries."""
    for country in generate(size=600, countries=4):
        yield country.code, country.xml()
