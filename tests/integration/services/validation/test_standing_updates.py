import csv
import io
import json

import pytest
from typer.testing import CliRunner

from rinf_cli.main import app
from tests.harness.accounts import account, sql
from tests.harness.networks import dataset, railway_line
from tests.harness.submitting import findings, new_name, publish, speed_change, submit, update
from tests.harness.waiting import wait_until


def network(speed=100):
    return dataset(*railway_line("XTA", "XTB", "XTC", speed=speed))


@pytest.fixture
def name(register):
    publish(register.admin, name := new_name(), network())
    return name


def standing(register, name):
    items = register.anonymous.get(f"/datasets/{name}/standing-updates").json()["items"]
    return [(each["update_value"], each["file_value"]) for each in items]


def rinf(register, *arguments):
    env = {"RINF_URL": register.url, "RINF_TOKEN": register.token}
    return CliRunner().invoke(app, list(map(str, arguments)), env=env)


def test_a_file_says_whose_values_it_undoes_and_their_authors_are_told(register, name):
    engineer, office = (account(register, "infrastructure_manager", datasets=[name]) for _ in range(2))
    changes = speed_change("XTA", "XTB", 80), speed_change("XTB", "XTC", 70)
    made = update(engineer.client, name, *changes, comment="=Weak bridge")
    report = office.client.get(f"/datasets/{name}/standing-updates", params={"format": "csv"})
    row = next(csv.DictReader(io.StringIO(report.content.decode("utf-8-sig"))))
    assert (row["update_value"], row["author"], row["comment"]) == ("80 km/h", "A tester", "'=Weak bridge")

    status = publish(office.client, name, network(), comment="Week 2")
    assert (status["overwrites"], status["standing_updates"]["undone"]) == ([made["id"]], 2)
    assert (status["comment"], standing(register, name)) == ("Week 2", [])
    path = f"/submissions/{status['id']}/standing-updates"
    page = register.anonymous.get(path, params={"limit": 1}).json()
    [value] = page["items"]
    assert (page["total"], value["outcome"], value["part"]) == (2, "undone", "track 1")
    origin = value["update"]
    assert (origin["organisation"], origin["since"]) == (engineer.organisation, made["decided_at"])
    assert "author" not in origin
    assert office.client.get(path).json()["items"][0]["update"]["author"]["id"] == engineer.user

    def newest(user, kind):
        return next(iter(user.client.get("/confirmations", params={"kind": kind}).json()["items"]), None)

    wait_until(lambda: newest(engineer, "update_undone"))
    told = f"80 km/h in the update, 100 km/h in the file. Updated by {origin['organisation_name']} on "
    for alert in newest(engineer, "update_undone"), newest(office, "confirmation"):
        assert "undoes 2 values" in alert["summary"]
        assert told in alert["lines"][0]
    assert newest(office, "update_undone") is None


def test_the_command_keeps_updates_and_settles_a_conflict(register, name, tmp_path):
    update(register.admin, name, speed_change("XTA", "XTB", 80), speed_change("XTB", "XTC", 70))
    (file := tmp_path / "week.xml").write_bytes(network(120))
    command = "submit", file, "--dataset", name, "--keep-updates"
    checked = rinf(register, *command, "--dry-run")
    assert "Values of partial updates would be: 2 undone, with 2 in conflict" in checked.stdout
    id = checked.stdout.split("Undone [")[1][:12]

    assert rinf(register, *command, "--keep", id).exit_code == 0
    [value] = json.loads(rinf(register, "standing-updates", name, "--json").stdout)
    assert (value["update_value"], value["file_value"]) == ("80 km/h", "120 km/h")


def test_a_file_stops_at_what_changed_after_its_base_version(register, name):
    def rejection(dataset, base_version):
        status = submit(register.admin, dataset, network(), base_version=base_version)
        return next(
            (each["rule"] for each in findings(register.admin, status) if each["severity"] == "error"), None
        )

    update(register.admin, name, speed_change("XTA", "XTB", 80))
    assert [rejection(name, base) for base in (0, 1, 3, 2)] == ["file-stale"] * 2 + [
        "base-version-unknown",
        None,
    ]
    assert [rejection(new_name(), base) for base in (1, 0)] == ["base-version-unknown", None]


@pytest.mark.long
def test_an_update_stands_for_more_than_two_years(register, name):
    update(register.admin, name, speed_change("XTA", "XTB", 80))
    sql(register, "UPDATE validation.versions SET published_at = '2000-01-01' WHERE dataset = $1", name)
    for number in range(98):  # The hundredth version purges.
        update(register.admin, name, speed_change("XTB", "XTC", 60 + number % 2))
    for speed in 100, 100, 100:
        changed = network(speed).replace(b"Station XTC", new_name().encode())
        assert publish(register.admin, name, changed, keep_updates=True)["standing_updates"]["kept"] == 2
    assert sql(register, "SELECT min(version) FROM validation.versions WHERE dataset = $1", name)[0][0] == 3
    assert standing(register, name) == [("80 km/h", "100 km/h"), ("61 km/h", "100 km/h")]


@pytest.mark.long
def test_more_than_ten_thousand_updated_elements_all_stand(register):
    ids = [f"XT{number:05}" for number in range(10_102)]
    file = dataset(
        *(
            each
            for start in range(0, 10_100, 101)
            for each in railway_line(*ids[start : start + 102])[start > 0 :]
        )
    )
    publish(register.admin, name := new_name(), file)
    for start in range(0, 10_100, 5050):
        changes = [speed_change(*ids[at : at + 2], 80) for at in range(start, start + 5050)]
        assert update(register.admin, name, *changes)["status"] == "published"
    status = submit(register.admin, name, file, keep_updates=True)
    assert (status["status"], status["standing_updates"]["kept"]) == ("unchanged", 10_100)
    assert register.anonymous.get(f"/datasets/{name}/standing-updates").json()["total"] == 10_100
