import csv
import io
import zipfile
from datetime import UTC, datetime

import pytest
from typer.testing import CliRunner

from rinf_cli.main import app
from tests.harness.networks import dataset, parameter, point, section, track
from tests.harness.submitting import new_name, publish, speed_change, update

GAUGE = "ITP_NomGauge"
STANDARD, BROAD = parameter(GAUGE, "30"), parameter(GAUGE, "70")
TUNNEL = """<SOLTunnel><SOLTunnelIMCode Value="0099"/><SOLTunnelIdentification Value="Vinohradský I"/>
<SOLTunnelParameter ID="ITU_Length" IsApplicable="Y" Value="1145"/></SOLTunnel>"""
STATION = """<OPTrack><OPTrackIMCode Value="0077"/><OPTrackIdentification Value="3"/>
<OPTrackPlatform><OPTrackPlatformIMCode Value="0077"/><OPTrackPlatformIdentification Value="II"/>
<OPTrackPlatformParameter ID="IPL_Length" IsApplicable="Y" Value="300"/></OPTrackPlatform></OPTrack>
<OPSiding><OPSidingIMCode Value="0077"/><OPSidingIdentification Value="9"/></OPSiding>"""
NAMES = {"A": "Praha hl.n.", "B": "Nová Praha", "C": "Plzeň", "D": "Brno", "E": "=Brod"}


@pytest.fixture(scope="module")
def name(register):
    name = new_name()
    points = [
        point(f"XS{id}", title, at=(50 + n / 10, 14), km=10 * n, inside=STATION if id == "A" else "")
        for n, (id, title) in enumerate(NAMES.items())
    ]
    split = track(speed=200, valid=(None, "2020-12-31")), track(speed=90, valid=("2021-01-01",))
    sections = [
        section("XSA", "XSB", track("1", STANDARD, speed=160), track("2", BROAD, TUNNEL, speed="080")),
        section("XSB", "XSC", track("1", BROAD, speed=160)),
        section("XSC", "XSD", *split),
        section("XSD", "XSE", track("1", parameter(GAUGE, applicable="NYA"))),
    ]
    publish(register.admin, name, dataset(*points, *sections))
    return name


@pytest.fixture(scope="module")
def ask(register, name):
    return lambda path, **query: register.anonymous.get(f"/{path}", params={"dataset": name, **query})


def letters(response):
    assert response.status_code == 200, response.text
    return "".join(
        (item.get("start") or item.get("point") or item["id"])[-1] for item in response.json()["items"]
    )


@pytest.mark.parametrize(
    ("q", "found"),
    [
        ("praha", "AB"),
        ("PLZEN", "C"),
        ("praha hl n", "A"),
        ("Prhaa", "AB"),
        ("brno", "D"),
        ("xsc", "C"),
        ("%", ""),
    ],
)
def test_names_are_forgiven_and_near_ones_do_not_pad_exact_ones(ask, q, found):
    assert letters(ask("operational-points", q=q)) == found


@pytest.mark.parametrize(
    ("where", "found"),
    [
        (["1.1.1.1.2.5>=160"], "AB"),
        (["IPP_MaxSpeed>=160", f"{GAUGE}=1668"], "B"),
        (["maximumPermittedSpeed in (80, 90)"], "AC"),
        ([f"{GAUGE}>1435"], "AB"),
        ([f"{GAUGE}!=70"], "A"),
        ([f"{GAUGE} is not yet available"], "D"),
        ([f"{GAUGE} is missing"], "C"),
        (["ITU_Length>1000", "IPP_MaxSpeed=80"], "A"),
        (["ITU_Length>1000", "IPP_MaxSpeed=160"], ""),
    ],
)
def test_conditions_hold_on_the_same_track_on_the_day(ask, where, found):
    assert letters(ask("sections", where=where)) == found


@pytest.mark.parametrize(
    ("path", "query", "found"),
    [
        ("sections", {"q": "plzen brno"}, "C"),
        ("sections", {"line": "1", "km_from": 12, "km_to": 25}, "BC"),
        ("sections", {"bbox": "13.9,50.12,14.1,50.15"}, "B"),
        ("sections", {"point": "XSB", "country": "xt"}, "AB"),
        ("operational-points", {"polygon": "13,50.15,15,50.15,14,50.35"}, "CD"),
        ("operational-points", {"line": "1", "km_from": 25, "sort": "-kilometre"}, "ED"),
        ("operational-points", {"manager": "77", "where": "IPL_Length>=300"}, "A"),
        ("tracks", {"where": ["IPP_MaxSpeed<100", "SOLLength=10"]}, "AC"),
        ("tracks", {"q": "praha 3"}, "A"),
        ("platforms", {"q": "praha", "where": "OPType=10", "column": "OPTrackIdentification"}, "A"),
        ("sidings", {"bbox": "13,49,15,51", "sort": "name"}, "A"),
        ("tunnels", {"q": "vinohradksy", "where": "ITU_Length>1000"}, "A"),
    ],
)
def test_each_collection_takes_each_filter(ask, path, query, found):
    assert letters(ask(path, **query)) == found


def test_a_match_on_a_lapsed_track_is_told(ask):
    answer = ask("sections", where="IPP_MaxSpeed=200").json()
    assert (answer["total"], answer["other_days"]["last_valid_day"]) == (0, "2020-12-31")


@pytest.mark.parametrize("sort", ["id", "-name", "-IPP_MaxSpeed", GAUGE])
def test_pages_keep_the_order_of_the_whole(ask, register, sort):
    page = ask("tracks", sort=sort, limit=2).json()
    items = page["items"]
    while page["next"]:
        page = register.anonymous.get(register.url + page["next"]).json()
        items += page["items"]
    assert (len(items), items) == (6, ask("tracks", sort=sort).json()["items"])


def test_pages_and_facets_of_a_large_result_hold_only_its_matches(register):
    name, speeds = new_name(), [80 if n % 16 else 160 for n in range(1700)]
    tracks = [track(str(n), speed=speed) for n, speed in enumerate(speeds)]
    publish(register.admin, name, dataset(point("XS1"), point("XS2"), section("XS1", "XS2", *tracks)))
    query = {"dataset": name, "where": "IPP_MaxSpeed<100", "facet": "IPP_MaxSpeed", "limit": 1000}
    first = register.anonymous.get("/tracks", params=query).json()
    last = register.anonymous.get(register.url + first["next"]).json()
    slow = [n for n, speed in enumerate(speeds) if speed < 100]
    assert sorted(int(item["id"]) for item in first["items"] + last["items"]) == slow
    assert (first["total"], last["total"], last["next"]) == (len(slow), len(slow), None)
    assert last["facets"] == {"IPP_MaxSpeed": [{"value": "80", "label": "80 km/h", "count": len(slow)}]}


def test_facets_count_the_whole_result(ask):
    facets = ask("sections", facet="country,manager,IPP_MaxSpeed", limit=1).json()["facets"]
    assert facets["IPP_MaxSpeed"][0] == {"value": "160", "label": "160 km/h", "count": 2}
    assert [facets[name][0]["count"] for name in ("country", "manager")] == [4, 4]


@pytest.mark.parametrize(
    ("query", "mend"),
    [
        ({"where": "IPP_MaxSped>1"}, "IPP_MaxSpeed"),
        ({"where": "IPP_MaxSpeed=>1"}, ">="),
        ({"where": "IPP_MaxSpeed>fast"}, "km/h"),
        ({"where": "IPL_Length>1"}, "platforms"),
        ({"where": f"{GAUGE}=wide"}, "1435"),
        ({"bbox": "1,2,nan,4"}, "west"),
        ({"km_from": 3}, "line"),
        ({"sort": "size"}, "relevance"),
        ({"facet": "size"}, "country"),
    ],
)
def test_a_bad_search_says_how_to_write_it(ask, query, mend):
    response = ask("sections", **query)
    assert (response.status_code, mend in response.json()["detail"]) == (422, True)


def test_exports_hold_every_match_and_no_formula(ask, name):
    rows = list(csv.reader(io.StringIO(ask("sections", format="csv", limit=1, column="IPP_MaxSpeed").text)))
    assert [row[-1] for row in rows[1:]] == ["80; 160", "160", "90", "100"]
    assert "'=Brod" in rows[-1]
    book = zipfile.ZipFile(io.BytesIO(ask("operational-points", format="xlsx").content))
    assert b"<t>=Brod</t>" in book.read("xl/worksheets/sheet1.xml")
    feature = ask("tunnels", format="geojson").json()["features"][0]
    assert feature["geometry"]["coordinates"] == [[14, 50], [14, 50.1]]
    whole = ask("tracks", format="json").json()
    assert (whole["items"], whole["versions"]) == (ask("tracks").json()["items"], {name: 1})


@pytest.mark.parametrize(
    ("q", "first"), [("plz", "XSC"), ("Plzne", "XSC"), ("1", "1"), ("maximum permitted speed", "1.1.1.1.2.5")]
)
def test_a_search_box_is_offered_points_lines_and_parameters(ask, q, first):
    assert ask("suggestions", q=q).json()["items"][0]["id"] == first


def test_a_search_sees_an_update_and_what_was_known_before(register):
    name = new_name()
    publish(register.admin, name, dataset(point("XS1"), point("XS2"), section("XS1", "XS2")))
    before = datetime.now(UTC).isoformat()
    update(register.admin, name, speed_change("XS1", "XS2", 60))
    for when, speed in (({}, 60), ({"known_at": before}, 100)):
        query = {"dataset": name, "where": "IPP_MaxSpeed>0", "column": "IPP_MaxSpeed", **when}
        items = register.anonymous.get("/sections", params=query).json()["items"]
        assert [item["values"] for item in items] == [{"IPP_MaxSpeed": [speed]}]


def test_the_command_prints_sections_with_their_ends(register, name):
    arguments = ["search", "plzen", "--in", "sections", "--dataset", name, "--url", register.url]
    printed = CliRunner().invoke(app, arguments).output
    assert "Nová Praha" in printed
    assert "2 of 2." in printed
