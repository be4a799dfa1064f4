"""A search, a route and a check, each as JSON, as sheets and as pages."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from pydantic import JsonValue

from rinf_query.api.reports.check_report import check_blocks
from rinf_query.api.reports.itinerary import itinerary_blocks, route_facts, route_title
from rinf_query.api.reports.pdf.document import (
    Block,
    Column,
    FactList,
    Heading,
    Paragraph,
    PdfGrid,
    versions_in_words,
)
from rinf_query.planning.checks.models import RouteCheck
from rinf_query.planning.routes.models import Itinerary, Route
from rinf_spreadsheets.writer import Cell, Table

_MAX_PRINTED_COLUMNS = 13
_LEG_COLUMNS = (
    "from", "from_name", "to", "to_name", "dataset", "line", "track", "length_km", "cumulative_km",
    "maximum_speed", "against_normal_direction",
)  # fmt: skip
_STRETCH_FIELDS = (
    "outcome",
    "where",
    "from_km",
    "to_km",
    "from_name",
    "to_name",
    "track_value",
    "vehicle_value",
    "reason",
)


@dataclass(frozen=True)
class SearchContent:
    collection: str
    on: date
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    dataset_versions: dict[str, int]
    as_json: bytes
    note: str | None = None
    """Why nothing matches, where that is known."""
    kind = "search"

    @property
    def title(self) -> str:
        return f"{self.collection.replace('-', ' ').capitalize()}: {len(self.rows):,} found"

    def result(self) -> JsonValue:
        result: JsonValue = json.loads(self.as_json)
        return result

    def tables(self) -> Sequence[Table]:
        return [Table("Results", self.columns, self.rows)]

    def blocks(self) -> Iterator[Block]:
        yield FactList([("Valid on", str(self.on)), ("Datasets", versions_in_words(self.dataset_versions))])
        if not self.rows:
            yield Paragraph(self.note or "Nothing matches the query.")
            return
        texts = [["" if cell is None else str(cell) for cell in row] for row in self.rows]
        filled = [place for place in range(len(self.columns)) if any(row[place] for row in texts)]
        # Columns that do not fit go into further tables, which repeat the row's number.
        for start in range(0, len(filled), _MAX_PRINTED_COLUMNS):
            places = filled[start : start + _MAX_PRINTED_COLUMNS]
            yield Heading("Results, further columns" if start else "Results")
            yield PdfGrid(
                [Column("No.", 8, "right"), *(self._column(place, texts) for place in places)],
                [[str(number), *(row[place] for place in places)] for number, row in enumerate(texts, 1)],
            )

    def _column(self, place: int, texts: list[list[str]]) -> Column:
        title = self.columns[place].replace("_", " ")
        longest = max(*map(len, title.split()), *(len(row[place]) for row in texts), 0)
        numeric = not any(isinstance(row[place], str) for row in self.rows)
        return Column(title[:1].upper() + title[1:], 6 + min(longest, 22), "right" if numeric else "left")


@dataclass(frozen=True)
class RouteContent:
    route: Route
    kind = "route"

    @property
    def title(self) -> str:
        return route_title(self.route)

    @property
    def dataset_versions(self) -> dict[str, int]:
        return self.route.dataset_versions

    def result(self) -> JsonValue:
        return self.route.model_dump(mode="json")

    def tables(self) -> Sequence[Table]:
        others = (
            _legs(f"Alternative {number}", each) for number, each in enumerate(self.route.alternatives, 1)
        )
        turns = [(each.point.id, each.point.name, each.km, each.track) for each in self.route.reversals]
        reversals = [Table("Reversals", ["id", "name", "km", "track"], turns)] if turns else []
        return [_legs("Route", self.route), *reversals, *others]

    def blocks(self) -> Iterator[Block]:
        yield FactList([*route_facts(self.route), ("Datasets", versions_in_words(self.dataset_versions))])
        yield from self.itineraries()

    def itineraries(self) -> Iterator[Block]:
        yield Heading("The route")
        yield from itinerary_blocks(self.route)
        for number, other in enumerate(self.route.alternatives, 1):
            yield Heading(f"Alternative {number}: {other.length_km:,.3f} km")
            yield from itinerary_blocks(other)


@dataclass(frozen=True)
class CheckContent:
    check: RouteCheck
    train: str
    kind = "check"

    @property
    def title(self) -> str:
        return f"{self.train}: {route_title(self.check.route)}"

    @property
    def dataset_versions(self) -> dict[str, int]:
        return self.check.dataset_versions

    def result(self) -> JsonValue:
        return self.check.model_dump(mode="json")

    def tables(self) -> Sequence[Table]:
        rows = self.check.rows
        verdict = [("Verdict", self.check.verdict.value), ("Train", self.train)]
        facts = [(name, str(value)) for name, value in route_facts(self.check.route)]
        checks = [
            (row.number, row.name, row.outcome.value, row.rule, ", ".join(row.parameters)) for row in rows
        ]
        stretches = [
            (row.number, row.name, *map(part.model_dump(mode="json").get, _STRETCH_FIELDS))
            for row in rows
            for part in row.stretches
        ]
        return [
            Table("Verdict", ["Item", "Value"], [*verdict, *facts]),
            Table("Checks", ["number", "check", "outcome", "rule", "parameters"], checks),
            Table("Stretches", ["number", "check", *_STRETCH_FIELDS], stretches),
            *RouteContent(self.check.route).tables(),
        ]

    def blocks(self) -> Iterator[Block]:
        yield from check_blocks(self.check, self.train)
        yield from RouteContent(self.check.route).itineraries()


Content = SearchContent | RouteContent | CheckContent


def _legs(title: str, itinerary: Itinerary) -> Table:
    rows = [
        (
            *(leg.from_.id, leg.from_.name, leg.to.id, leg.to.name),
            *(leg.section.dataset, leg.section.line, leg.track),
            *(leg.length_km, leg.cumulative_km, leg.maximum_speed),
            "yes" if leg.against_normal_direction else "no",
            *(each.in_words or "missing" for each in leg.parameters),
        )
        for leg in itinerary.legs
    ]
    chosen = (f"{each.number} {each.name}" for each in itinerary.legs[0].parameters)
    return Table(title, [*_LEG_COLUMNS, *chosen], rows)
