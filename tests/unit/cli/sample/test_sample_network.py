import csv
import hashlib
import unicodedata
from collections import Counter, defaultdict
from decimal import Decimal

import pytest
from lxml import etree

from rinf_cli.sample import demo_datasets, generate
from rinf_cli.sample.geography import metres_between
from rinf_cli.sample.names import place_name
from rinf_cli.sample.network import Network
from rinf_cli.sample.territories import MAX_SIZE, divide
from tests.harness.paths import SHARED

REFERENCE = SHARED / "reference"
needs_reference = pytest.mark.skipif(not REFERENCE.is_dir(), reason="../shared/reference is absent")


@pytest.fixture(scope="module")
def demo() -> list[etree._Element]:
    return [etree.fromstring(xml) for _, xml in demo_datasets()]


def find(documents: list[etree._Element], path: str) -> list[etree._Element]:
    return [found for document in documents for found in document.iterfind(path)]


def value(element: etree._Element, tag: str) -> str:
    return element.findall(tag)[0].attrib["Value"]


def stated(element: etree._Element) -> dict[str, str]:
    return {entry.attrib["ID"]: entry.attrib["Value"] for entry in element.iterfind("*[@ID][@Value]")}


@needs_reference
def test_every_file_is_valid_against_the_schema(demo: list[etree._Element]) -> None:
    schema = etree.XMLSchema(file=str(REFERENCE / "xml-schema" / "RINF-metadata.xsd"))
    for document in [*demo, etree.fromstring(generate(size=7)[0].xml())]:
        schema.assertValid(document)


@needs_reference
def test_only_parameters_in_force_are_used(demo: list[etree._Element]) -> None:
    with (REFERENCE / "parameters.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["in_2019_777"] == "yes"]
    in_force = {name for row in rows for name in row["xml_ids"].split()}
    assert {entry.attrib["ID"] for entry in find(demo, ".//*[@ID]")} <= in_force


def test_the_smallest_network_has_seven_points_and_six_sections() -> None:
    (country,) = generate(size=7)
    xml = country.xml()
    assert (xml.count(b"<OperationalPoint "), xml.count(b"<SectionOfLine ")) == (7, 6)
    assert b"FICTIONAL" in xml


def test_the_demo_is_as_dense_as_a_real_file(demo: list[etree._Element]) -> None:
    assert len(find(demo, "OperationalPoint")) == 600
    assert 630 <= len(find(demo, "SectionOfLine")) <= 650
    assert 170 <= len(find(demo, ".//*[@ID]")) / 600 <= 230


def test_a_seed_gives_the_same_bytes_everywhere() -> None:
    xml = generate(size=60, seed=5)[1].xml()
    assert hashlib.sha256(xml).hexdigest()[:16] == "7471308a7ac5b30b"
    assert generate(size=60, seed=6)[1].xml() != xml


@pytest.mark.parametrize(
    ("size", "countries"), [*((size, 1) for size in range(7, 32)), (30, 2), (75, 5), (360, 24), (3000, 3)]
)
def test_each_country_is_one_network_of_the_exact_size(size: int, countries: int) -> None:
    networks = [Network(territory) for territory in divide(size=size, seed=size, countries=countries)]
    assert sum(len(network.points) for network in networks) == size
    for network in networks:
        neighbours = defaultdict(set)
        for section in network.sections:
            neighbours[section.start.id].add(section.end.id)
            neighbours[section.end.id].add(section.start.id)
            straight = metres_between(section.start.position, section.end.position)
            assert 100 < straight < section.metres < straight * 1.15
        reached, frontier = set(), {network.points[0].id}
        while frontier:
            reached |= frontier
            frontier = {other for point in frontier for other in neighbours[point]} - reached
        assert len(reached) == len(network.points)


def test_sections_follow_one_another_by_the_kilometres_of_their_points(demo: list[etree._Element]) -> None:
    kilometre = {
        (value(point, "UniqueOPID"), place.attrib["NationalIdentNum"]): Decimal(place.attrib["Kilometer"])
        for point in find(demo, "OperationalPoint")
        for place in point.iterfind("OPRailwayLocation")
    }
    reached: dict[str, Decimal] = defaultdict(Decimal)
    for section in find(demo, "SectionOfLine"):
        line = value(section, "SOLLineIdentification")
        assert kilometre[value(section, "SOLOPStart"), line] == reached[line]
        reached[line] += Decimal(value(section, "SOLLength"))
        assert kilometre[value(section, "SOLOPEnd"), line] == reached[line]


def test_both_neighbours_give_a_border_point_the_same_name_and_position(demo: list[etree._Element]) -> None:
    borders = Counter(
        (
            value(point, "UniqueOPID"),
            value(point, "OPName"),
            *point.findall("OPGeographicLocation")[0].values(),
        )
        for point in find(demo, "OperationalPoint")
        if value(point, "UniqueOPID").startswith("EU")
    )
    assert set(borders.values()) == {2}


def test_a_track_gives_no_details_of_what_it_lacks(demo: list[etree._Element]) -> None:
    tracks = [stated(track) for track in find(demo, ".//SOLTrack")]
    for parameter, none, prefixes in (
        ("ECS_SystemType", "40", ("ECS", "EPA", "EOS", "ERS")),
        ("CPE_Level", "10", ("CPE", "CLD")),
        ("CRG_Version", "10", ("CRG",)),
    ):
        lacking = [track for track in tracks if track.get(parameter) == none]
        assert {name for track in lacking for name in track if name.startswith(prefixes)} == {parameter}


def test_a_link_states_no_track_parameter(demo: list[etree._Element]) -> None:
    tracks = find(demo, "SectionOfLine/SOLNature[@Value='20']/../SOLTrack")
    assert tracks
    assert not any(stated(track) for track in tracks)


def test_only_a_tunnel_of_a_kilometre_or_more_has_a_fire_category(demo: list[etree._Element]) -> None:
    tunnels = [stated(tunnel) for tunnel in find(demo, ".//SOLTunnel")]
    seen = {(int(tunnel["ITU_Length"]) >= 1000, "ITU_FireCatReq" in tunnel) for tunnel in tunnels}
    assert seen == {(True, True), (False, False)}


@pytest.mark.parametrize("parameter", ["ECS_VoltFreq", "ITP_NomGauge", "ILL_Gauging", "CPE_Level"])
def test_the_demo_has_lines_of_several_kinds(demo: list[etree._Element], parameter: str) -> None:
    entries = find(demo, f".//SOLTrackParameter[@ID='{parameter}'][@Value]")
    assert len({entry.attrib["Value"] for entry in entries}) >= 3


def test_no_two_places_share_a_name_even_without_accents() -> None:
    names = [place_name(number, seed=1, accents="áěíóů") for number in range(MAX_SIZE + 200)]
    assert len({unicodedata.normalize("NFD", name).encode("ascii", "ignore") for name in names}) == len(names)
