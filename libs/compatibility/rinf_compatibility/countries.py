"""The country that a point or a section lies in, which decides the authorisation that applies."""

from functools import lru_cache

from rinf_contracts.vehicles import iso_country

Countries = tuple[str | None, ...]
"""One country, or both for a section across a border that has no border point. `(None,)` if it is not known."""

_BORDER_POINT = "EU"


@lru_cache(maxsize=4096)
def countries_of(*point_ids: str) -> Countries:
    """Return the countries of a point, or of a section's ends, by their IDs. A border point's ID names none."""
    return _countries(*[id.lstrip()[:2] for id in point_ids])


@lru_cache(maxsize=1024)
def _countries(*prefixes: str) -> Countries:
    codes = {iso_country(prefix) for prefix in prefixes if len(prefix) == 2 and prefix.isalpha()}
    return tuple(sorted(codes - {_BORDER_POINT})) or (None,)
