"""What a dry run would do to the watched routes of all organisations, as counts alone."""

from typing import Literal

from pydantic import BaseModel, Field


class RouteImpact(BaseModel):
    """A route counts if it would change on any day from today on. The counts are null until it is `counted`."""

    status: Literal["counting", "counted", "failed"]
    touched: int | None = Field(default=None, description="Run over what changes, or would change otherwise.")
    broken: int | None = Field(default=None, description="Would become incompatible, or lose their route.")
    worsened: int | None = Field(default=None, description="Would get a worse verdict, short of that.")
    moved: int | None = Field(default=None, description="Would take another way.")
    mended: int | None = Field(default=None, description="Are incompatible or cut, and could run again.")


NO_IMPACT = RouteImpact(status="counted", touched=0, broken=0, worsened=0, moved=0, mended=0)
