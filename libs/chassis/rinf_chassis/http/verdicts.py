"""The filter by verdict, which saved routes and their alerts share."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field


def _spelt_out(given: object) -> object:
    """Split lists at commas, and take a fleet check's `no-route` for `no_route`."""
    texts = [given] if isinstance(given, str) else given
    if not (isinstance(texts, list) and all(isinstance(text, str) for text in texts)):
        return given
    return [
        word for text in texts for each in text.split(",") if (word := each.strip().lower().replace("-", "_"))
    ]


WantedVerdicts = Annotated[
    list[Literal["unchecked", "compatible", "restricted", "unknown", "incompatible", "no_route"]],
    BeforeValidator(_spelt_out),
    Field(
        max_length=20, description="Keep to this verdict. Repeat it for several. `no-route` is `no_route`."
    ),
]
