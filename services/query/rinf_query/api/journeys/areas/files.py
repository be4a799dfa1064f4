"""Writes the sections of an area check as CSV, XLSX or GeoJSON."""

import json
from collections.abc import Iterator, Sequence
from functools import cache, partial

from fastapi import Request, Response

from rinf_chassis.admission import admit, checkpoint, run_in_thread
from rinf_chassis.http.downloads import download_headers
from rinf_compatibility.rows import ROWS
from rinf_query.api.journeys.areas.models import FileFormat
from rinf_query.api.journeys.areas.sections import SectionList
from rinf_query.api.workloads import EXPORTS, SECONDS_PER_ROW
from rinf_query.planning.areas.summaries import INCOMPATIBLE, OUTCOMES, RESTRICTED, UNKNOWN
from rinf_spreadsheets.writer import MEDIA_TYPES, Cell, Table, write_table

_COLUMNS = (
    *("dataset", "line", "start", "start_name", "end", "end_name", "length_km", "verdict"),
    *("incompatible_rows", "unknown_rows", "restricted_rows", "reachable", "opened_by"),
    *("start_longitude", "start_latitude", "end_longitude", "end_latitude"),
)
_PLACES = -4


async def file_response(
    request: Request, sections: SectionList, indexes: Sequence[int], format: FileFormat
) -> Response:
    async with admit(request, EXPORTS, 0.01 + len(indexes) * SECONDS_PER_ROW[format]) as slot:
        rows = await run_in_thread(lambda: list(_rows(sections, indexes)))
        content = await slot.run(partial(_write, rows, format))
    media_type = "application/geo+json" if format == "geojson" else MEDIA_TYPES[format]
    headers = download_headers(f"area-check-{sections.result.check.on}.{format}")
    return Response(content, media_type=media_type, headers=headers | {"Cache-Control": "private, no-store"})


def _rows(sections: SectionList, indexes: Sequence[int]) -> Iterator[list[Cell]]:
    result = sections.result

    @cache
    def causes(number: int) -> list[Cell]:
        summary = result.summaries[number]
        return [
            "; ".join(f"{each.row} {ROWS[each.row - 1].name}" for each in summary if each.severity == own)
            or None
            for own in (INCOMPATIBLE, UNKNOWN, RESTRICTED)
        ]

    for index in indexes:
        checkpoint()
        section = result.sections[index]
        ends = [(id, sections.point(section, id)) for id in (section.start, section.end)]
        yield [
            section.dataset,
            section.line,
            *(text for id, point in ends for text in (id, (point and point.name) or id)),
            section.length_km,
            OUTCOMES[result.verdicts.item(index)].value,
            *causes(result.summary_numbers.item(index)),
            sections.reachable(index),
            "; ".join(sections.opened_by(index)) or None,
            *(
                each
                for _, point in ends
                for each in ((point.longitude, point.latitude) if point else (None, None))
            ),
        ]


def _write(rows: list[list[Cell]], format: FileFormat) -> bytes:
    if format != "geojson":
        return b"".join(write_table(Table("Sections", _COLUMNS, rows), format))
    features = [
        {
            "type": "Feature",
            "geometry": None
            if None in row[_PLACES:]
            else {"type": "LineString", "coordinates": [row[-4:-2], row[-2:]]},
            "properties": dict(zip(_COLUMNS[:_PLACES], row, strict=False)),
        }
        for row in rows
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False).encode()
