import asyncpg
from python_calamine import CalamineWorkbook

from rinf_query.tables.submissions.standing_findings import replace_for_elements
from tests.harness.networks import dataset, point, railway_line, section
from tests.harness.submitting import new_name, publish, submit

A, B, AB = railway_line("A", "B")
FAULTY = dataset(A, B, section("A", "B", length=0), *(point(f"P{n}") for n in range(12)))


def standing(register, name, **filters):
    groups = register.anonymous.get(f"/datasets/{name}/findings", params=filters).json()["items"]
    return {group["rule"]: group["count"] for group in groups}


def test_a_download_lists_every_occurrence(register, tmp_path):
    name = new_name()
    status = publish(register.admin, name, FAULTY)
    for path in (f"/submissions/{status['id']}/findings", f"/datasets/{name}/findings"):
        table = register.anonymous.get(path, params={"format": "csv", "rule": "point-unconnected"})
        assert len(table.text.splitlines()) == 13
        book = register.anonymous.get(path, params={"format": "xlsx"})
        (tmp_path / "out.xlsx").write_bytes(book.content)
        rows = CalamineWorkbook.from_path(tmp_path / "out.xlsx").get_sheet_by_index(0).to_python()
        assert len(rows) == 1 + status["findings"]["warnings"]
        assert register.anonymous.get(path, params={"severity": "error"}).json()["total"] == 0
        assert register.anonymous.get(path, params={"format": "pdf"}).status_code == 422


def test_findings_stand_by_element_until_a_publication_replaces_them(register):
    name, mended = new_name(), dataset(A, B, AB)
    publish(register.admin, name, FAULTY)
    submit(register.admin, name, mended, dry_run=True, allow_withdrawals=True)
    assert standing(register, name, point="P1 ")["point-unconnected"] == 1
    assert "section-length-not-positive" in standing(register, name, line="1", start="A", end="B")
    assert standing(register, name, line="1") == standing(register, name, line="1", start="A", end="B")
    assert register.anonymous.get(f"/datasets/{name}/findings?start=A").status_code == 422
    publish(register.admin, name, mended, allow_withdrawals=True)
    assert not {"point-unconnected", "section-length-not-positive"} & standing(register, name).keys()


async def test_replacing_some_elements_findings_keeps_those_about_the_whole_network(register):
    name = new_name()
    publish(register.admin, name, FAULTY)
    connection = await asyncpg.connect(register.database_url, server_settings={"search_path": "projection"})
    await replace_for_elements(connection, name, None, [("1", "A", "B"), ("P1",)], [])
    await connection.close()
    assert standing(register, name, line="1") == {}
    assert standing(register, name)["point-unconnected"] == 12


def test_a_border_point_is_one_sided_until_the_neighbour_has_it(register):
    name, border = new_name(), f"EU{new_name()}"
    publish(register.admin, name, dataset(*railway_line("A", border), point("C")))
    report = register.anonymous.get(f"/datasets/{name}/quality").json()
    assert [found["id"] for found in report["one_sided_border_points"]] == [border]
    assert {"rule": "point-unconnected", "severity": "warning", "count": 1, "harm": "breaking"} in report[
        "findings"
    ]
    publish(register.admin, new_name(), dataset(*railway_line(border, "B")))
    assert register.anonymous.get(f"/datasets/{name}/quality").json()["one_sided_border_points"] == []


def test_the_report_says_when_a_whole_network_has_lapsed(register):
    name = new_name()
    publish(register.admin, name, dataset(point("A", valid=(None, "2020-01-01"))))
    today, then = (
        register.anonymous.get(f"/datasets/{name}/quality{on}").json() for on in ("", "?on=2020-01-01")
    )
    assert "last valid on 2020-01-01" in today["validity"]["message"]
    assert then["validity"]["operational_points"]["valid"] == 1
    assert register.anonymous.get("/datasets/absent/quality").status_code == 404
