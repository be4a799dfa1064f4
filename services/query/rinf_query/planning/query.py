"""The parameters of a route query."""

from typing import Annotated, ClassVar, Literal

from pydantic import BeforeValidator, ConfigDict, Field

from rinf_query.tables.moments import MomentQuery

Direction = Literal["any", "normal"]
Measure = Literal["shortest", "fastest"]


def _as_list(given: object) -> object:
    """Wrap a single text in a list, and drop the empty texts that forms send."""
    items = [given] if isinstance(given, str) else [] if given is None else given
    return [item for item in items if item != ""] if isinstance(items, list) else items


def _split_commas(given: object) -> object:
    items = _as_list(given)
    if isinstance(items, list) and all(isinstance(item, str) for item in items):
        return [name.strip() for item in items for name in item.split(",") if name.strip()]
    return items


Name = Annotated[str, Field(min_length=1, max_length=200, pattern=r"^[^\x00]*$")]
Places = Annotated[list[Name], BeforeValidator(_as_list)]
Names = Annotated[list[Name], BeforeValidator(_split_commas)]


class RouteQuery(MomentQuery):
    model_config = ConfigDict(validate_by_name=True, serialize_by_alias=True)
    is_saved: ClassVar[bool] = False

    from_: Name = Field(alias="from", description="The ID or name of the point of departure.")
    to: Name = Field(description="The ID or name of the destination.")
    via: Places = Field(default=[], max_length=20, description="Points to pass, in order.")
    stops: Places = Field(
        default=[],
        max_length=100,
        description="Points at which the train stops on the way. Without `via`, the route passes them in order. "
        "With it, they must lie on the route.",
    )
    avoid: Places = Field(default=[], max_length=100, description="Points not to pass.")
    direction: Direction = Field(
        default="any", description="`normal` runs each track only in its normal running direction."
    )
    datasets: Names = Field(
        default=[], max_length=200, description="Keep to these datasets, such as `CZ,SK`."
    )
    by: Measure = Field(default="shortest", description="`fastest` goes by each track's maximum speed.")
    allow_reversal: bool = Field(
        default=True, description="False finds a route on which the train never reverses."
    )
    alternatives: int = Field(default=0, ge=0, le=5, description="How many other routes to look for.")
    parameters: Names = Field(
        default=[],
        max_length=50,
        description="Parameters to show on each leg, by number, XML ID or property.",
    )
