"""What a list shows of an operational point or a section of line."""

from datetime import date

from pydantic import BaseModel, Field

from rinf_contracts.network import Kind, Part
from rinf_contracts.values import read_date, read_number, read_position


class _Summary(BaseModel):
    dataset: str
    valid_from: date | None
    valid_until: date | None


class RailwayLocation(BaseModel):
    line: str | None
    kilometre: float | None


class PointSummary(_Summary):
    id: str = Field(description="As submitted, with any padding.")
    name: str | None
    type: str | None = Field(description="The code of parameter 1.2.0.0.0.4.")
    latitude: float | None
    longitude: float | None
    railway_locations: list[RailwayLocation]


class SectionSummary(_Summary):
    line: str
    start: str
    end: str
    manager: str | None
    length_km: float | None
    nature: str | None = Field(description="The code of parameter 1.1.0.0.0.6.")
    track_ids: list[str]


def summarise(dataset: str, element: Part) -> PointSummary | SectionSummary:
    valid_from, valid_until = read_date(element.valid_from), read_date(element.valid_until)
    if element.kind is Kind.SECTION:
        line, start, end = element.identity()
        tracks = (part.identity()[0] for part in element.parts if part.kind is Kind.SECTION_TRACK)
        return SectionSummary(
            dataset=dataset,
            valid_from=valid_from,
            valid_until=valid_until,
            line=line,
            start=start,
            end=end,
            manager=element.value("SOLIMCode"),
            length_km=read_number(element.value("SOLLength")),
            nature=element.value("SOLNature"),
            track_ids=list(dict.fromkeys(tracks)),
        )
    latitude, longitude = read_position(element.field("OPGeographicLocation")) or (None, None)
    return PointSummary(
        dataset=dataset,
        valid_from=valid_from,
        valid_until=valid_until,
        id=element.identity()[0],
        name=element.value("OPName"),
        type=element.value("OPType"),
        latitude=latitude,
        longitude=longitude,
        railway_locations=[
            RailwayLocation(
                line=entry.attribute("NationalIdentNum"), kilometre=read_number(entry.attribute("Kilometer"))
            )
            for entry in element.entries
            if entry.tag == "OPRailwayLocation"
        ],
    )
