"""The query parameters of a search."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, StringConstraints, model_validator

from rinf_chassis.http.lists import Paging
from rinf_query.api.elements.search.conditions import SYNTAX
from rinf_query.tables.moments import MomentQuery

Format = Literal["csv", "xlsx", "json", "geojson"]
Text = Annotated[str, StringConstraints(max_length=1000, pattern=r"^[^\x00]*$")]
DatasetNames = Annotated[
    list[Text],
    AfterValidator(
        lambda given: sorted({name.strip() for names in given for name in names.split(",")} - {""})
    ),
]


class SearchQuery(MomentQuery, Paging):
    q: Text | None = Field(
        default=None,
        description="Words of a name, an ID or a primary location code. Accents, letter case and punctuation "
        "do not count, and typos are forgiven if nothing matches as typed. A section also goes by its line "
        "and its ends, and a part by what holds it.",
    )
    dataset: list[Text] = Field(default=[], description="Keep to these datasets.")
    country: list[Text] = Field(
        default=[], description="Keep to the datasets of these countries, such as CZ."
    )
    manager: list[Text] = Field(default=[], description="Codes of infrastructure managers, such as 0054.")
    line: Text | None = Field(default=None, description="The national identification of a line.")
    km_from: float | None = Field(
        default=None, allow_inf_nan=False, description="On `line`, from this kilometre."
    )
    km_to: float | None = Field(
        default=None, allow_inf_nan=False, description="On `line`, up to this kilometre."
    )
    point: Text | None = Field(
        default=None, description="The ID of the point, or of either end of the section."
    )
    bbox: Text | None = Field(
        default=None, description="West, south, east and north in degrees, with commas."
    )
    polygon: str | None = Field(
        default=None, max_length=8000, description="Pairs of longitude and latitude, or a WKT POLYGON."
    )
    where: list[Text] = Field(
        default=[], max_length=20, description=f"Conditions, which hold on the same track. {SYNTAX}"
    )
    sort: Text | None = Field(
        default=None,
        description="`relevance` (the default with `q`), `id`, `name`, `kilometre` (with `line`) or a "
        "parameter. A minus sign before it reverses the order.",
    )
    facet: list[Text] = Field(
        default=[], description="Count the matches by `dataset`, `country`, `manager`, `kind` or a parameter."
    )
    column: list[Text] = Field(default=[], description="Parameters whose values each item is to show.")
    format: Format | None = Field(default=None, description="Download the whole result, and not a page.")

    @model_validator(mode="after")
    def _tidy(self) -> Self:
        for name in ("q", "line", "point", "bbox", "polygon", "sort"):
            setattr(self, name, (getattr(self, name) or "").strip() or None)
        for name in ("dataset", "country", "manager", "facet", "column"):
            items = (item.strip() for given in getattr(self, name) for item in given.split(","))
            setattr(self, name, list(dict.fromkeys(filter(None, items))))
        self.where = [condition for condition in self.where if condition.strip()]
        if len(self.facet) > 12 or len(self.column) > 50:
            raise ValueError("ask for at most 12 facets and 50 columns")
        if self.line is None and (self.km_from, self.km_to) != (None, None):
            raise ValueError("kilometres count along a line, so give line with km_from and km_to")
        if self.km_from is not None and self.km_to is not None and self.km_from > self.km_to:
            self.km_from, self.km_to = self.km_to, self.km_from
        return self
