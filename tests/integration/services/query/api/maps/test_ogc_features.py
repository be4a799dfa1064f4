"""OGC API Features, read directly and with GDAL."""

import json
import shutil
import sqlite3
import subprocess
from contextlib import closing

import jsonschema
import pytest

from tests.harness.networks import dataset, parameter, point, section, track
from tests.harness.submitting import new_name, publish, speed_change, update

NAME, A, B, C, D, EAST, WEST, NOWHERE = (new_name() for _ in range(8))
LINE = "7/a ~ü:@"
needs_gdal = pytest.mark.skipif(not shutil.which("ogr2ogr"), reason="GDAL is not installed")


def tunnel(id, start=(0, 0), end=(0, 0)):
    return f"""<SOLTunnel><SOLTunnelIMCode Value="0099"/><SOLTunnelIdentification Value="{id}"/>
    <SOLTunnelStart Latitude="{start[0]}" Longitude="+{start[1]}" Kilometer="1"/>
    <SOLTunnelEnd Latitude="{end[0]}" Longitude="+{end[1]}" Kilometer="2"/>
    {parameter("ITU_Length", 900, tag="SOLTunnelParameter")}</SOLTunnel>"""


@pytest.fixture(scope="module")
def first_published(register):
    hill = tunnel("Hill", (50.02, 14.01), (50.03, 14.012))
    supply = [parameter("ECS_SystemType", "10", set="a"), parameter("ECS_VoltFreq", "DC30", set="a")]
    later = [track(speed=100, valid=(None, "2089-12-31")), track(speed=200, valid=("2090-01-01",))]
    file = dataset(
        point(A, "Aldby", at=(50, 14)),
        point(B, "Brook", at=(50.1, 14)),
        point(C, "Far", at=(54.1, 18)),
        point(D, "Closed", at=(50.2, 14), valid=("2001-01-01", "2010-12-31")),
        point(D, "Opened again", at=(50.2, 14), valid=("2090-01-01",)),
        point(EAST, "East", at=(60, 179.5)),
        point(WEST, "West", at=(60, -179.5)),
        point(NOWHERE, "Nowhere", at=(0, 0)),
        section(
            *(A, B, track("1", hill, parameter("ITP_NomGauge", "30"), *supply), track("2", hill, speed=80)),
            line=LINE,
        ),
        section(B, C, *later, track("2", tunnel("Unplaced"), speed=None), length=520.5),
    )
    publish(register.admin, NAME, file)
    time = register.anonymous.get(f"/datasets/{NAME}").json()["published_at"]
    assert update(register.admin, NAME, speed_change(A, B, 160, line=LINE))["status"] == "published"
    return time


@pytest.fixture(scope="module")
def get(register, first_published):
    def get(path, status=200, **query):
        answer = register.anonymous.get(f"{register.url}/ogc{path}", params={"dataset": NAME, **query})
        assert answer.status_code == status, answer.text
        return answer.json()

    return get


def listed(get, collection, name, **query):
    page = get(f"/collections/{collection}/items", **query)
    assert page["numberMatched"] == page["numberReturned"] == len(page["features"])
    return sorted(feature["properties"][name] for feature in page["features"])


def links(document):
    return {link["rel"]: link["href"] for link in document["links"]}


def test_links_lead_from_the_landing_page_to_every_feature_and_keep_the_dataset(register, get):
    def follow(document, rel):
        return register.anonymous.get(links(document)[rel]).raise_for_status().json()

    landing = get("", datetime="../..")
    assert follow(landing, "conformance")["conformsTo"][0].endswith("/conf/core")
    counts = {}
    for collection in follow(landing, "data")["collections"]:
        assert collection == follow(collection, "self")
        schema, found = follow(collection, "describedby"), follow(collection, "items")["features"]
        counts[collection["id"]] = len({feature["id"] for feature in found})
        for feature in found:
            given = {name: value for name, value in feature["properties"].items() if value is not None}
            described = schema["properties"]["properties"]
            assert list(feature["properties"]) == described["required"]
            jsonschema.validate(given, described | {"required": []})
            alone = get(f"/collections/{collection['id']}/items/{feature['id']}")
            assert alone == feature | {"links": alone["links"]}
    assert counts == {"operational-points": 8, "sections": 2, "tunnels": 3}


def test_links_start_with_the_address_that_the_reader_used(register):
    landing = register.anonymous.get(f"{register.url}/ogc/", headers={"Host": "rinf.example.org"}).json()
    assert links(landing)["data"] == "http://rinf.example.org/ogc/collections"


def test_the_landing_page_links_a_tilejson(register, get):
    tiles = register.anonymous.get(links(get(""))["related"]).json()
    assert tiles["tilejson"] == "3.0.0"
    assert tiles["tiles"] == [f"{register.url}/api/v1/tiles/{{z}}/{{x}}/{{y}}.mvt?dataset={NAME}"]
    assert all(layer["id"] and layer["fields"] for layer in tiles["vector_layers"])


def test_a_collection_has_extents_unless_it_is_empty(get):
    extent = get("/collections/operational-points")["extent"]
    assert extent["spatial"]["bbox"] == [[-179.5, 50, 179.5, 60]]
    assert extent["temporal"]["interval"] == [[None, None]]
    assert get("/collections/tunnels", dataset=new_name())["extent"] == {}


def test_a_section_takes_the_values_of_its_tracks_together(get):
    [feature] = get("/collections/sections/items", where="IPP_MaxSpeed=160")["features"]
    assert feature["geometry"] == {"type": "LineString", "coordinates": [[14, 50], [14, 50.1]]}
    values = {"max_speed_kmh": 160, "min_speed_kmh": 80, "tracks": 2, "start_name": "Aldby", "line": LINE}
    values |= {"energy_supply": "DC 3kV", "track_gauge": "1435", "load_category": None}
    assert feature["properties"].items() >= values.items()


@pytest.mark.parametrize(
    ("collection", "name", "bbox", "found"),
    [
        ("operational-points", "name", "13,49,14,50", ["Aldby", "Nowhere"]),
        ("operational-points", "name", "13,49,-5,14,50,900", ["Aldby", "Nowhere"]),
        ("operational-points", "name", "179,59,-179,61", ["East", "Nowhere", "West"]),
        ("sections", "end_name", "16.9,53,17,53.1", ["Far"]),
        ("sections", "end_name", "17,51,17.5,52", []),
        ("sections", "end_name", "14,50.05,14,50.05", ["Brook"]),
        ("tunnels", "located_by", "14.005,50.02,14.02,50.025", ["portals", "portals"]),
        ("tunnels", "located_by", "13.9,50.05,14.1,50.15", ["section"]),
    ],
)
def test_a_box_keeps_what_intersects_it_or_has_no_geometry(get, collection, name, bbox, found):
    assert listed(get, collection, name, bbox=bbox) == found


@pytest.mark.parametrize(
    ("datetime", "found"),
    [
        ("2010-12-31T23:59:59Z", ["Closed"]),
        ("2010-12-31T23:30:00-02:00", []),
        ("../2001-01-01", ["Closed"]),
        ("2011-01-01/2089-12-31", []),
        ("2011-01-01T00:00:00Z/", ["Opened again"]),
        ("2010-12-31/2090-01-01", ["Closed", "Opened again"]),
    ],
)
def test_datetime_keeps_what_is_valid_then(get, datetime, found):
    query = {"datetime": datetime, "bbox": "13,50.15,15,50.25"}
    assert listed(get, "operational-points", "name", **query) == sorted([*found, "Nowhere"])


def test_values_are_those_of_the_time_that_was_asked_for(get, first_published):
    def speeds(**query):
        return listed(get, "sections", "max_speed_kmh", **query)

    assert speeds() == speeds(datetime="../..") == [100, 160]
    assert speeds(datetime="2090-01-01/..") == [160, 200]
    assert speeds(known_at=first_published, bbox="13,49,15,51") == [100, 100]
    assert speeds(where="IPP_MaxSpeed>160", limit=10**6) == []
    assert speeds(where="IPP_MaxSpeed>160", datetime="../..") == [200]


@pytest.mark.parametrize(
    "query",
    [
        *({"bbox": box} for box in ("1,2,3", "0,50,1,49", "0,0,181,1", "nan,0,1,1")),
        *({"datetime": time} for time in ("..", "2020-01-02/2020-01-01", "soon")),
        *({"limit": 0}, {"colour": "red"}, {"cursor": "x"}, {"where": "Speed>1"}),
    ],
    ids=str,
)
def test_a_bad_request_gets_400(get, query):
    [name] = query
    assert {"where": "Speed"}.get(name, name) in get("/collections/sections/items", 400, **query)["detail"]


def test_what_does_not_exist_gets_404(get):
    assert "tunnels" in get("/collections/viaducts/items", 404)["detail"]
    for id in (f"{NAME}:{A}@1", "~00:~FF", "1"):
        assert id in get(f"/collections/operational-points/items/{id}", 404)["detail"]


def ogr2ogr(register, *arguments):
    source = f"OAPIF:{register.url}/ogc?dataset={NAME}"
    command = [shutil.which("ogr2ogr"), arguments[0], source, *arguments[1:], "-oo", "PAGE_SIZE=1"]
    done = subprocess.run(command, env={}, capture_output=True, text=True, timeout=120, check=False)
    assert (done.returncode, done.stderr) == (0, "")


@needs_gdal
def test_gdal_copies_every_collection_page_by_page_with_typed_columns(register, first_published, tmp_path):
    ogr2ogr(register, tmp_path / "copy.gpkg")
    with closing(sqlite3.connect(tmp_path / "copy.gpkg")) as copy:
        assert len(copy.execute('SELECT * FROM "operational-points"').fetchall()) == 6
        assert copy.execute("SELECT sum(length_km), max(max_speed_kmh) FROM sections").fetchone() == (
            530.5,
            160,
        )
        types = dict(copy.execute("SELECT name, type FROM pragma_table_info('tunnels')"))
    assert (types["cross_section_m2"], types["emergency_plan"]) == ("REAL", "BOOLEAN")
    assert types["valid_from"] == "DATE"


@needs_gdal
def test_gdal_copies_what_is_in_an_area(register, first_published, tmp_path):
    ogr2ogr(register, tmp_path / "area.geojson", "operational-points", "-spat", "13", "49", "15", "51")
    found = json.loads((tmp_path / "area.geojson").read_text())["features"]
    assert sorted(feature["properties"]["name"] for feature in found) == ["Aldby", "Brook"]
