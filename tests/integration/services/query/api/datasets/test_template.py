import csv
import io

import pytest
from typer.testing import CliRunner

from rinf_cli.main import app
from tests.harness.networks import dataset, parameter, point, section, track, xml_content
from tests.harness.submitting import new_name, publish, submit


def network(*, later_speed=120, second_gauge="70", name="=Halt"):
    gauges = [parameter("ITP_NomGauge", "30"), parameter("ITP_NomGauge", second_gauge)]
    tracks = (
        track("01", valid=(None, "2039-12-31")),
        track("01", speed=later_speed, valid=("2040-01-01",)),
        track("-2", *gauges, parameter("ILL_MaxAltitude", applicable="NYA")),
    )
    ends = point("XT00001", name), point("XT00002", at=(50.085, 14.0), km=10)
    return dataset(*ends, section("XT00001", "XT00002", *tracks))


@pytest.fixture
def name(register):
    name = new_name()
    publish(register.admin, name, network())
    return name


def template(register, name, **query):
    return register.admin.get(f"/datasets/{name}/template", params=query)


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_an_unedited_template_changes_nothing(register, name, format):
    file = template(register, name, format=format).content
    assert submit(register.admin, name, file, to="updates")["status"] == "unchanged"


@pytest.mark.parametrize(
    ("old", "new", "outcome"),
    [
        ("120", "90", {"later_speed": 90}),
        ("1668", "1520", {"second_gauge": "40"}),
        ("'=Halt", "'=Stop", {"name": "=Stop"}),
    ],
)
def test_an_edited_cell_changes_exactly_that_value(register, name, old, new, outcome):
    rows = list(csv.reader(io.StringIO(template(register, name, format="csv").text)))
    column = rows[0].index("value")
    (edited,) = (row for row in rows if row[column] == old)
    edited[column] = new
    file = io.StringIO()
    csv.writer(file).writerows(rows)
    publish(register.admin, name, file.getvalue().encode(), to="updates")
    exported = register.admin.get(f"/datasets/{name}/export").content
    assert xml_content(exported) == xml_content(network(**outcome))


def test_a_filter_that_finds_nothing_says_so(register, name):
    assert "no line '9'" in template(register, name, line="9").json()["detail"]
    assert "IPP_MaxSpeed" in template(register, name, parameter="IPP_MaxSped").json()["detail"]


def test_the_commands_fetch_a_template_send_it_and_revert_it(register, name, tmp_path):
    def rinf(*arguments):
        environment = {"RINF_URL": register.url, "RINF_TOKEN": register.token}
        result = CliRunner().invoke(app, [*map(str, arguments), "--dataset", name], env=environment)
        assert result.exit_code == 0, result.output
        return result.output

    file = tmp_path / "names.csv"
    rinf("template", "--output", file, "--point", "xt00001", "--parameter", "OPName")
    file.write_bytes(file.read_bytes().replace(b"'=Halt,,", b"Stop,,", 1))
    assert "version 2" in rinf("update", file, "--comment", "Renamed")
    assert "version 3" in rinf("revert", register.admin.get(f"/datasets/{name}").json()["submission"])
    assert xml_content(register.admin.get(f"/datasets/{name}/export").content) == xml_content(network())
