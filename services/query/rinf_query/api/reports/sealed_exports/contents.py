"""A search and a route, each as JSON, as sheets and as pages."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from pydantic import JsonValue

from rinf_query.api.reports.itinerary import caution_blocks, itinerary_blocks, route_facts, route_title
from rinf_query.api.reports.pdf.document import (
    Block,
    Column,
    FactList,
    Heading,
    Paragraph,
    PdfGrid,
    versions_in_words,
)
from rinf_query.api.reports.what_to_do import step_blocks, step_table, steps_of
from rinf_query.planning.routes.models import Itinerary, Route, RoutePoint
from rinf_spreadsheets.writer import Cell, Table

_MAX_PRINTED_COLUMNS = 13
_LEG_COLUMNS = (
    "from", "from_name", "to", "to_name", "dataset", "line", "track", "length_km", "cumulative_km",
    "maximum_speed", "against_normal_direction",
)  # fmt: skip
_PASSAGE_COLUMNS = ("lowest_temporary_speed", "tracks_in_to", "stops_in_to", "reverses_in_to")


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

    def members(self) -> dict[str, JsonValue]:
        return {"result": json.loads(self.as_json)}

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

    def members(self) -> dict[str, JsonValue]:
        return {"result": self.route.model_dump(mode="json")}

    def tables(self) -> Sequence[Table]:
        steps, (legs, *others) = steps_of(self.route), self.itinerary_tables()
        return [legs, *([step_table(steps)] if steps else []), *others]

    def itinerary_tables(self) -> Iterator[Table]:
        route = self.route
        yield _legs("Route", route, route.stops)
        if turns := [(each.point.id, each.point.name, each.km, each.track) for each in route.reversals]:
            yield Table("Reversals", ["id", "name", "km", "track"], turns)
        for number, other in enumerate(route.alternatives, 1):
            yield _legs(f"Alternative {number}", other, route.stops)

    def blocks(self) -> Iterator[Block]:
        versions = versions_in_words(self.dataset_versions)
        yield FactList(
            [*route_facts(self.route), ("Datasets", versions), ("Fingerprint", self.route.fingerprint)]
        )
        yield from step_blocks(steps_of(self.route))
        yield from self.itineraries()

    def itineraries(self) -> Iterator[Block]:
        yield Heading("The route")
        yield from itinerary_blocks(self.route)
        for number, other in enumerate(self.route.alternatives, 1):
            yield Heading(f"Alternative {number}: {other.length_km:,.3f} km")
            yield from itinerary_blocks(other)
            yield from caution_blocks(other)


def _legs(title: str, itinerary: Itinerary, stops: Sequence[RoutePoint]) -> Table:
    reversing = {each.after_leg for each in itinerary.reversals}
    points = itinerary.path.points[1:] if itinerary.path else None
    rows = [
        (
            *(leg.from_.id, leg.from_.name, leg.to.id, leg.to.name),
            *(leg.section.dataset, leg.section.line, leg.track),
            *(leg.length_km, leg.cumulative_km, leg.maximum_speed),
            _yes_or_no(leg.against_normal_direction),
            *(each.in_words or "missing" for each in leg.parameters),
            min((each.speed_kmh for each in leg.speed_restrictions), default=None),
            ", ".join(points[index]["tracks"] if points else leg.point_tracks),
            *(_yes_or_no(leg.to in stops), _yes_or_no(index in reversing)),
        )
        for index, leg in enumerate(itinerary.legs)
    ]
    chosen = (f"{each.number} {each.name}" for each in itinerary.legs[0].parameters)
    return Table(title, [*_LEG_COLUMNS, *chosen, *_PASSAGE_COLUMNS], rows)


def _yes_or_no(holds: bool) -> str:
    return "yes" if holds else "no"
