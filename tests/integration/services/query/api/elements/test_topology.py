"""The track-level network is searched, looked up, compared and mirrored."""

import json
from datetime import UTC, datetime

import pytest

from tests.harness.builders.branching_line import as_file, branching_line, spot
from tests.harness.commands import run_rinf
from tests.harness.submitting import new_name, publish


class Line:
    def __init__(self, register, *, iris=False):
        self.register, self.client, self.name = register, register.admin, new_name()
        self.prefix = f"https://example.org/{self.name}/" if iris else ""
        self.content = branching_line(self.name, prefix=self.prefix)

    def publish(self):
        publish(self.client, self.name, as_file(self.content), allow_withdrawals=True)
        return self

    def ask(self, path, **query):
        return self.client.get(path, params={"dataset": self.name, **query})

    def get(self, path, **query):
        answer = self.ask(path, **query)
        assert answer.is_success, answer.text
        return answer.json()

    def found(self, **query):
        return [each["short_id"] for each in self.get("/topology", **query)["items"]]

    def detail(self, kind, id, **query):
        [item] = self.get("/topology/lookup", kind=kind, id=id, **query)["items"]
        return item

    def changes(self, **query):
        return self.client.get(f"/datasets/{self.name}/changes", params=query).raise_for_status().json()


@pytest.fixture(scope="module")
def line(register):
    return Line(register, iris=True).publish()


def test_elements_are_found_by_kind_name_and_id(line):
    assert line.found(kind="linear_element") == ["e1", "e2", "e3"]
    assert line.found(kind="signal") == ["N1", "g1"]
    assert line.found(q="westgleis SUD") == line.found(q=f"{line.prefix}e1") == ["e1"]
    assert line.found(q="1", kind="switch,bridge") == ["b1", "s1"]
    assert line.found(q="%") == []


@pytest.mark.parametrize("query", [{}, {"q": "1"}, {"bbox": "5,49,7,50"}])
def test_pages_list_each_match_once(line, query):
    page, listed = line.get("/topology", limit=2, **query), []
    total = page["total"]
    while True:
        listed += [each["short_id"] for each in page["items"]]
        if not page["next"]:
            break
        page = line.client.get(page["next"].removeprefix("/api/v1")).json()
        assert page["total"] == total
    assert listed == line.found(**query)
    assert len(set(listed)) == total > 4


def test_a_box_holds_what_lies_in_it_and_not_all_that_shares_a_linear_element(line):
    assert line.found(bbox="6.085,49.59,6.09,49.605") == ["x1", "e2", "c1", "a1"]
    # Under the bend of e1: inside its bounding box, but off its course.
    assert line.found(bbox="6.024,49.6,6.026,49.601") == ["c1"]
    assert line.found(bbox="6.012,49.604,6.013,49.606") == ["e1", "c1", "N1"]


@pytest.mark.long
def test_a_box_around_thousands_of_linear_elements_is_as_exact(register):
    line, numbers = Line(register), range(6000)
    line.content = {
        "linear_elements": [
            {"id": f"e{n}", "length_m": 70, "geometry": f"LINESTRING({n / 1000} 50, {(n + 1) / 1000} 50)"}
            for n in numbers
        ],
        "switches": [{"id": f"s{n}", "references": [spot(f"e{n}", 35)]} for n in numbers],
        "bridges": [{"id": "b", "references": [spot("e5999", 0), spot("e7", 0)]}],
    }
    line.publish()

    assert line.get("/topology", kind="switch", bbox="0,49,5.5002,51")["total"] == 5500
    assert line.found(kind="bridge", bbox="0,49,5.5002,51") == ["b"]


def test_a_linear_element_shows_its_relations_and_what_lies_on_it(line):
    detail = line.detail("linear_element", "e1")

    assert {each["name"]: each["in_words"] for each in detail["fields"]}["Length in metres"] == "4,000"
    assert [each["in_words"] for each in detail["relations"]["items"]] == [
        "trains pass both ways between the end of e1 and the end of e2",
        "trains pass both ways between the end of e1 and the origin of e3",
    ]
    assert [(each["kind"], each["in_words"]) for each in detail["lying_on"]["items"]] == [
        ("bridge", "lies on e1, e2 from e1 at 3,000 m to e2 at 3,000 m"),
        ("section_track", "lies on e1 from 0 to 4,000 m"),
        ("section_signal", "lies on e1 at 1,000 m"),
    ]
    assert line.found(linear_element="e1") == ["b1", "r1", "r2", "1", "N1"]


def test_a_long_list_of_what_lies_on_an_element_goes_on_in_the_search(register):
    line = Line(register)
    line.content["switches"] = [{"id": f"w{n:03}", "references": [spot("e3", n)]} for n in range(120)]

    first = line.publish().detail("linear_element", "e3")["lying_on"]

    rest = line.client.get(first["next"].removeprefix("/api/v1")).json()
    assert (
        len({each["id"] for each in first["items"] + rest["items"]}) == first["total"] == rest["total"] == 121
    )


def test_a_point_shows_its_manager_references_and_borrowed_parameters_in_words(line):
    [point] = line.get(f"/operational-points/{line.name}B")["items"]

    [siding] = point["parts"]
    assert [(each["key"], each["in_words"]) for each in point["fields"]] == [("manager", "0082")]
    assert [each["in_words"] for each in siding["references"]] == ["lies on e3 from 0 to 600 m"]
    assert {each["number"]: each["in_words"] for each in siding["parameters"]}["1.1.1.1.2.5"] == "25 km/h"
    assert all(each["number"] for part in (point, siding) for each in part["parameters"])
    assert [each["name"] for each in line.get("/operational-points", manager="0082")["items"]] == ["Point B"]


def test_a_short_id_of_two_elements_is_refused_and_an_absent_one_explained(register):
    line = Line(register)
    line.content["switches"] += [
        {"id": "urn:a:w"},
        {"id": "urn:b:w"},
        {"id": "old", "valid_until": "2020-01-01"},
    ]
    line.publish()

    def problem(**query):
        return line.ask("/topology/lookup", **{"kind": "switch", **query}).json()["type"].split(":")[-1]

    assert line.detail("switch", " urn:b:w ")["id"] == "urn:b:w"
    assert problem(id="w") == "ambiguous-id"
    assert problem(id="e1") == "unknown-element"
    assert problem(id="old") == "not-valid-on-day"
    assert problem(id="1", kind="section") == "invalid-request"
    assert line.get("/topology", q="old")["other_days"]["last_valid_day"] == "2020-01-01"


def test_a_local_id_names_nothing_in_another_dataset_and_an_iri_does(register, line):
    _, other = Line(register).publish(), Line(register)
    other.content["switches"].append({"id": "abroad", "references": [spot(f"{line.prefix}e3", 0)]})
    other.content["bridges"].append({"id": "abroad", "references": [spot(f"{line.prefix}e2", 2000)]})
    other.publish()

    assert {each["dataset"] for each in other.detail("linear_element", "e1")["lying_on"]["items"]} == {
        other.name
    }
    assert "abroad" in [each["id"] for each in line.detail("linear_element", "e3")["lying_on"]["items"]]
    assert other.detail("bridge", "abroad")["geometry"] == {"type": "Point", "coordinates": [6.075, 49.6]}


def test_a_change_leaves_the_namesakes_of_other_kinds_alone_now_and_in_the_past(register):
    line = Line(register)
    id = f"{line.name}A"
    for key in ("switches", "bridges", "level_crossings"):
        line.content[key].append({"id": id, "name": "Old"})
    line.publish()
    before = datetime.now(UTC).isoformat()
    line.content["switches"][-1]["name"] = "New"
    line.content["bridges"][0]["name"] = "Viaduct"
    line.content["level_crossings"].pop()
    line.publish()

    def names(**query):
        return [(each["kind"], each["name"]) for each in line.get("/topology", q=id, **query)["items"]]

    assert names() == [("bridge", "Old"), ("switch", "New")]
    assert names(known_at=before) == [("bridge", "Old"), ("level_crossing", "Old"), ("switch", "Old")]
    assert line.get("/operational-points", point=id)["total"] == 1
    assert line.changes(point=id)["items"] == []
    for version in (1, 2):
        exported = line.client.get(
            f"/datasets/{line.name}/export", params={"format": "json", "version": version}
        )
        assert (exported.json()["country"], len(exported.json()["bridges"])) == ("LU", 2)


def test_changes_and_timelines_are_in_words(register):
    line = Line(register, iris=True).publish()
    line.content["net_relations"][1]["navigability"] = "None"
    line.content["switches"][0]["valid_until"] = "2099-12-31"
    line.content["sections"][0]["tracks"][0]["signals"][0]["references"] = [spot(f"{line.prefix}e1", 1200.5)]
    line.publish()

    changes = line.changes()

    a, b = f"{line.name}A", f"{line.name}B"
    assert [(each["title"], each["differences"][0]["in_words"]) for each in changes["items"]] == [
        (
            "Point A to Point B",
            f"Net reference, signal N1, track 1, section {a} to {b} of line {line.name}1: "
            "lies on e1 at 1,000 m → lies on e1 at 1,200.5 m",
        ),
        ("r2", "Navigability, net relation r2: Both → None"),
        ("Weiche 1", "Validity, switch s1: always → until 31 December 2099"),
    ]
    assert (changes["summary"]["topology"]["values"], changes["summary"]["topology"]["validity"]) == (1, 1)
    assert [each["title"] for each in line.changes(parameter="navigability")["items"]] == ["r2"]
    assert [each["title"] for each in line.changes(kind="switch", from_version=2, to_version=1)["items"]] == [
        "Weiche 1"
    ]
    assert "offset_m" not in line.client.get(f"/datasets/{line.name}/changes?format=csv").text
    timeline = line.get("/topology/timeline", kind="net_relation", id="r2")["items"]
    assert [(each["version"], each["change"]) for each in timeline] == [(2, "values"), (1, "added")]


def test_the_feed_sends_the_track_level_network_only_to_a_mirror_that_asks(line):
    def follow(**query):
        items = []
        while True:
            page = line.get("/changes", limit=3, **query)
            items, query = items + page["items"], {"after": page["cursor"]}
            if not page["more"]:
                return [each["kind"] for each in items if each["type"] == "put"], page["cursor"]

    kinds, cursor = follow()
    everything, _ = follow(topology=True)

    assert kinds == ["header", *["operational_point"] * 3, *["section"] * 2]
    assert everything[:6] == kinds
    assert len(everything[6:]) == 14
    assert follow(after=cursor)[0] == []
    assert follow(after=cursor, topology=True)[0] == everything


def test_the_command_line_finds_and_shows_elements(register, line):
    def rinf(*arguments):
        run = run_rinf(*arguments, "--dataset", line.name, "--url", register.url)
        return run.stdout + run.stderr

    assert "lies on e1 at 1,000 m" in rinf("search", "--in", "signals", "--linear-element", "e1")
    assert "--line does not apply to switches" in rinf("search", "--in", "switches", "--line", "1")
    assert "net relation r2: trains pass both ways" in rinf("element", "linear-element", "e3")
    assert "Switch s1: added" in rinf("element", "switch", "s1", "--history")
    assert json.loads(rinf("element", "switch", "s1", "--json"))["items"][0]["name"] == "Weiche 1"
