"""The track-level network in OGC API Features."""

import shutil

import httpx
import pytest

from tests.harness.builders.branching_line import as_file, branching_line, spot
from tests.harness.commands import output_of
from tests.harness.networks import dataset, railway_line
from tests.harness.submitting import new_name, publish

COUNTS = {
    "linear-elements": 3,
    "net-relations": 2,
    "switches": 2,
    "signals": 2,
    "level-crossings": 1,
    "bridges": 1,
    "kilometre-posts": 1,
    "radio-block-centres": 1,
    "special-areas": 1,
}


def published(register, change=lambda content: None):
    name = new_name()
    change(content := branching_line(name))
    publish(register.admin, name, as_file(content))
    return name


@pytest.fixture(scope="module")
def name(register):
    return published(register)


def get(register, path, **query):
    return httpx.get(f"{register.url}/ogc/{path}", params=query, timeout=30).raise_for_status().json()


def features(register, name, collection, **query):
    page = get(register, f"collections/{collection}/items", dataset=name, **query)
    assert page["numberMatched"] == len(page["features"])
    return {each["properties"]["element"]: each for each in page["features"]}


def test_only_a_dataset_with_topology_lists_its_collections(register, name):
    publish(register.admin, plain := new_name(), dataset(*railway_line(new_name(), new_name())))

    def listed(dataset):
        return [each["id"] for each in get(register, "collections", dataset=dataset)["collections"]]

    assert listed(plain) == ["operational-points", "sections", "tunnels"]
    assert listed(name) == [*listed(plain), *COUNTS]
    assert features(register, plain, "switches") == {}


@pytest.mark.parametrize(("collection", "count"), COUNTS.items())
def test_each_feature_fits_the_schema_and_is_found_by_its_id(register, name, collection, count):
    listed = features(register, name, collection).values()
    schema = get(register, f"collections/{collection}/schema")["properties"]["properties"]

    assert len(listed) == count
    for feature in listed:
        assert list(feature["properties"]) == schema["required"]
        assert get(register, f"collections/{collection}/items/{feature['id']}").items() >= feature.items()


def test_geometry_comes_from_the_element_its_reference_or_its_linear_elements(register):
    def change(content):
        placed = spot("e1", 0) | {"geometry": "POINT(6.001 49.601)"}
        content["switches"] += [
            {"id": "own", "geometry": "POINT(6.002 49.602)", "references": [placed]},
            {"id": "referred", "references": [placed]},
        ]

    name = published(register, change)

    def place(collection, id):
        feature = features(register, name, collection)[id]
        return feature["properties"]["located_by"], (feature["geometry"] or {}).get("coordinates")

    assert place("switches", "own") == ("element", [6.002, 49.602])
    assert place("switches", "referred") == ("reference", [6.001, 49.601])
    assert place("switches", "s1") == place("net-relations", "r1") == ("linear_elements", [6.05, 49.6])
    assert place("switches", "s2") == (None, None)
    # It leaves e1 at its end, and enters e2 at its end too.
    assert place("bridges", "b1")[1] == [
        pytest.approx(at, abs=1e-5) for at in ([6.0375, 49.605], [6.05, 49.6], [6.0625, 49.6])
    ]
    assert features(register, name, "radio-block-centres")["c1"]["geometry"]["type"] == "Polygon"


def test_a_box_gives_what_meets_it_and_what_has_no_geometry(register, name):
    assert list(features(register, name, "switches", bbox="6.04,49.59,6.06,49.61")) == ["s1", "s2"]
    assert list(features(register, name, "switches", bbox="6.07,49.59,6.2,49.61")) == ["s2"]
    assert list(features(register, name, "signals", bbox="6.075,49.6,6.075,49.6")) == ["g1"]
    assert list(features(register, name, "linear-elements", bbox="6.07,49,-170,50")) == ["e2", "e3"]


def test_a_feature_follows_the_course_that_its_linear_element_has_at_the_time(register):
    def change(content):
        old = content["linear_elements"][1]
        moved = old | {"valid_from": "2090-01-01", "geometry": "LINESTRING(6.1 49.7, 6.05 49.6)"}
        content["linear_elements"][1:2] = [old | {"valid_until": "2089-12-31"}, moved]

    name = published(register, change)

    assert features(register, name, "signals")["g1"]["geometry"]["coordinates"] == [6.075, 49.6]
    later = features(register, name, "signals", datetime="2090-06-01", bbox="6,49.64,7,49.66")
    assert [each["geometry"]["coordinates"] for each in later.values()] == [[6.075, 49.65]]
    assert (
        get(register, "collections/linear-elements/items", dataset=name, datetime="../..")["numberMatched"]
        == 4
    )


@pytest.mark.skipif(not shutil.which("ogrinfo"), reason="GDAL is not installed")
def test_gdal_reads_every_collection_page_by_page(register, name):
    source = f"OAPIF:{register.url}/ogc?dataset={name}"

    printed = output_of("ogrinfo", "-ro", "-q", "-oo", "PAGE_SIZE=2", source, *COUNTS)

    assert {each: printed.count(f"OGRFeature({each})") for each in COUNTS} == COUNTS
    assert "length_m (Real) = 4000" in printed
    assert "navigability (String) = Both" in printed
