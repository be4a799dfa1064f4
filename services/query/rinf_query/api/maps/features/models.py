"""The response models of OGC API Features, with the standard's field names."""

from typing import Literal

from pydantic import BaseModel, Field

from rinf_query.api.maps.features.layers import Scalar

CRS84 = "http://www.opengis.net/def/crs/OGC/1.3/CRS84"


class OgcLink(BaseModel):
    href: str = Field(description="An absolute address.")
    rel: str = Field(description="What it is to this document.")
    type: str = Field(description="Its media type.")
    title: str = Field(description="For people.")


class _Linked(BaseModel):
    links: list[OgcLink] = Field(description="To itself, and to what is related.")


class OgcLandingPage(_Linked):
    title: str = Field(description="The name of the service.")
    description: str = Field(description="What it serves.")


class OgcConformance(BaseModel):
    conforms_to: list[str] = Field(serialization_alias="conformsTo", description="The classes that are met.")


class OgcSpatialExtent(BaseModel):
    bbox: list[list[float]] = Field(description="West, south, east and north of the network.")
    crs: str = Field(default=CRS84, description="Longitude and latitude in WGS 84.")


class OgcTemporalExtent(BaseModel):
    interval: list[list[str | None]] = Field(description="The first and last time of validity. Null is open.")


class OgcExtent(BaseModel):
    spatial: OgcSpatialExtent | None = Field(default=None, description="Left out if nothing has a position.")
    temporal: OgcTemporalExtent | None = Field(default=None, description="Left out if it has no features.")


class OgcCollection(_Linked):
    id: str = Field(description="Its name in paths.")
    title: str = Field(description="For people.")
    description: str = Field(description="What its features are.")
    extent: OgcExtent = Field(description="Where and when they are, over all days.")
    item_type: str = Field(default="feature", serialization_alias="itemType", description="Always `feature`.")
    crs: list[str] = Field(default=[CRS84], description="Longitude and latitude in WGS 84.")


class OgcCollections(_Linked):
    collections: list[OgcCollection] = Field(
        description="Points, sections and tunnels, then those of the track-level network that have features."
    )


class OgcGeometry(BaseModel):
    type: Literal["Point", "LineString", "MultiPoint", "MultiLineString", "Polygon", "MultiPolygon"] = Field(
        description="As in GeoJSON."
    )
    coordinates: list[float] | list[list[float]] | list[list[list[float]]] | list[list[list[list[float]]]] = (
        Field(description="Longitude, then latitude.")
    )


class OgcFeature(BaseModel):
    type: Literal["Feature"] = Field(default="Feature", description="As in GeoJSON.")
    id: str = Field(description="Unique in the collection. It stays when values change.")
    geometry: OgcGeometry | None = Field(description="Null where the position is unknown.")
    properties: dict[str, Scalar] = Field(description="As the collection's schema describes them.")


class OgcLinkedFeature(_Linked, OgcFeature):
    pass


class OgcFeatures(_Linked):
    type: Literal["FeatureCollection"] = Field(default="FeatureCollection", description="As in GeoJSON.")
    time_stamp: str = Field(serialization_alias="timeStamp", description="When the answer was made.")
    number_matched: int = Field(serialization_alias="numberMatched", description="On all pages.")
    number_returned: int = Field(serialization_alias="numberReturned", description="On this page.")
    features: list[OgcFeature] = Field(description="By dataset and key.")
