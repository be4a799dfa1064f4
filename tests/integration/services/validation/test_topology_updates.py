"""Updates of the track-level network, for which validation loads only the elements that they concern."""

import pytest

from tests.harness.builders.track_sample import TrackSample, along, at, element, relation
from tests.harness.submitting import findings, new_name, publish, submit, update

CLOSE = {"op": "set", "net_relation": "c-stub", "parameter": "navigability", "value": "None"}


@pytest.fixture
def name():
    return new_name()


@pytest.fixture
def base(name):
    return f"https://manager.example/{name}/"


def rules(register, status):
    return sorted(
        (group["severity"], group["rule"], group["count"]) for group in findings(register.admin, status)
    )


def standing(register, name):
    groups = register.admin.get(f"/datasets/{name}/findings").json()["items"]
    return [group["rule"] for group in groups]


def test_a_finding_about_a_way_stands_until_an_update_mends_the_way(register, name):
    status = publish(register.admin, name, TrackSample().file())
    assert (status["changes"]["topology"]["added"], status["counts"]["linear_elements"]) == (22, 7)

    closed = update(register.admin, name, CLOSE)
    assert closed["changes"]["topology"] == {"added": 0, "changed": 1, "withdrawn": 0}
    renamed = update(
        register.admin, name, {"op": "set", "point": "XTC", "parameter": "OPName", "value": "Sea"}
    )
    assert "topology" not in renamed["changes"]
    assert standing(register, name) == ["track-unreachable"]
    stale = update(register.admin, name, {**CLOSE, "value": "AB"}, base_version=1)
    assert rules(register, stale) == [("error", "update-stale", 1)]

    assert update(register.admin, name, revert=closed["id"])["status"] == "published"
    assert standing(register, name) == []


def test_an_update_is_checked_against_what_lies_on_the_elements_that_it_names(register, name, base):
    publish(register.admin, name, TrackSample().with_iris(base).file())
    withdraw = {"op": "withdraw", "linear_element": "stub"}
    assert rules(register, update(register.admin, name, withdraw)) == [("error", "reference-dangling", 3)]

    moved = {"op": "set", "signal": "s9", "references": at("c", 150)}
    assert update(register.admin, name, moved)["status"] == "published"
    assert rules(register, update(register.admin, name, withdraw)) == [("error", "reference-dangling", 2)]
    shorter = {"op": "set", "linear_element": "c", "parameter": "length_m", "value": 140}
    assert ("error", "reference-offset-outside", 1) in rules(register, update(register.admin, name, shorter))

    triples = (
        f"<{base}c-stub> era:navigability <http://data.europa.eu/949/concepts/navigabilities/{code}>"
        for code in ("Both", "AB")
    )
    sparql = "PREFIX era: <http://data.europa.eu/949/> DELETE DATA {{ {} }} ; INSERT DATA {{ {} }}".format(
        *triples
    )
    assert (
        submit(register.admin, name, sparql.encode(), to="updates", dry_run=True)["changes"]["topology"][
            "changed"
        ]
        == 1
    )


def test_a_node_of_a_reference_or_a_geometry_is_found_by_its_iri_alone(register, name, base):
    prefixes = f"""PREFIX era: <http://data.europa.eu/949/>
        PREFIX geo: <http://www.opengis.net/ont/geosparql#> PREFIX : <{base}>"""
    values = ':at era:offsetFromOrigin {0} . :course geo:asWKT "LINESTRING(6 49.6, 6.01 49.60{0})"^^geo:wktLiteral .'
    file = f"""{prefixes}
        :element a era:LinearElement ; geo:hasGeometry :course .
        :halt a era:OperationalPoint ; era:uopid "{name}" ; era:opName "Halt" ; era:netReference :place .
        :place a era:NetPointReference ; era:hasTopoCoordinate :at .
        :at era:onLinearElement :element . {values.format(1)}"""
    publish(register.admin, name, file.encode())

    sparql = f"{prefixes} DELETE DATA {{ {values.format(1)} }} ; INSERT DATA {{ {values.format(2)} }}"
    changes = publish(register.admin, name, sparql.encode(), to="updates")["changes"]
    assert (changes["operational_points"]["changed"], changes["topology"]["changed"]) == (1, 1)


def test_an_iri_of_another_dataset_does_not_dangle_and_cannot_be_withdrawn_there(register, name, base):
    publish(register.admin, name, TrackSample().with_iris(base).file())
    spare = {"op": "add", "linear_element": f"{base}spare", "content": element("spare", 8900, 9000)}
    assert update(register.admin, name, spare)["status"] == "published"
    neighbour, other = TrackSample(), new_name()
    neighbour.lists = {
        "linear_elements": [element("over", 9000, 9500)],
        "net_relations": [relation(f"{base}spare", "over", id="border")],
        "bridges": [{"id": "lost", "references": along(f"{base}none")}],
    }
    assert rules(register, publish(register.admin, other, neighbour.file())) == [
        ("warning", "reference-dangling", 1)
    ]
    found = update(register.admin, other, {"op": "set", "bridge": "lost", "references": along(f"{base}stub")})
    assert (found["status"], standing(register, other)) == ("published", [])

    [group] = findings(
        register.admin, update(register.admin, name, {"op": "withdraw", "linear_element": "spare"})
    )
    assert (group["rule"], group["examples"][0]["element"]) == (
        "update-element-needed",
        f"net relation border in {other}",
    )
