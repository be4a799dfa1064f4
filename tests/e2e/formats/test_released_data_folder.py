"""The released code writes a data folder, and this code opens it."""

import asyncio
import io
import os
import subprocess
import tarfile

import asyncpg
import pytest
from aiokafka.admin import AIOKafkaAdminClient

from tests.e2e.formats.story import TOPOLOGY, ask, departures, tell_story
from tests.harness.networks import dataset, railway_line
from tests.harness.paths import ROOT
from tests.harness.register import LIGHT, Register
from tests.harness.submitting import publish, speed_change, update
from tests.harness.waiting import wait_until

RELEASED_COMMIT = "14b9286"
_POINTS = "SELECT (COUNT(*) AS ?points) { ?point a <http://data.europa.eu/949/OperationalPoint> }"


@pytest.fixture
def released_path(tmp_path):
    """A PYTHONPATH on which the released packages come before ours."""
    archive = subprocess.run(["git", "-C", ROOT, "archive", RELEASED_COMMIT], capture_output=True)
    if archive.returncode:
        pytest.skip(f"This clone lacks the commit {RELEASED_COMMIT}")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(tmp_path / "released", filter="data")
    packages = (tmp_path / "released").glob("**/rinf_*/__init__.py")
    return os.pathsep.join(str(package.parents[1]) for package in packages)


def test_a_data_folder_of_the_release_opens_with_its_answers_schemas_and_consumer_groups(
    tmp_path, released_path
):
    register = Register(None, tmp_path, env=LIGHT)
    ours = register.env
    register.env = {**ours, "PYTHONPATH": released_path, "PYTHONDONTWRITEBYTECODE": ""}
    with register:
        answers = tell_story(register.admin, to_release=True)
        wait_until(lambda: count_points(register) == 8, 120)
        schemas, groups = asyncio.run(names_in_use(register))
    assert any((tmp_path / "released").glob("cli/**/*.pyc")), "The released code did not run"
    assert {"ingest", "history"} < schemas and {"rinf.validation", "rinf.route_alerts"} < groups

    register.env = ours
    with register:
        assert [each for q in answers for each in departures(answers[q], ask(register.admin, q), q)] == []
        [version] = register.anonymous.get("/datasets/XH/findings/trend").json()["items"]
        assert version["findings"] == register.admin.get("/datasets/XH/work-list").json()["total"] > 0
        assert version["new"] is None
        larger = dataset(*railway_line("XG00001", "XG00002", "XG00003"))
        assert publish(register.admin, "XG", larger)["version"] == 2
        wait_until(lambda: count_points(register) == 9, 120)
        assert "triple-unplaced" in rules_broken(register, "XH")
        assert publish(register.admin, "XH", TOPOLOGY)["changes"]["topology"]["added"] == 3
        assert "triple-unplaced" not in rules_broken(register, "XH")
        update(register.admin, "XF", speed_change("XF00002", "XF00003", "1435", parameter="ITP_NomGauge"))
        alerts = wait_until(lambda: verdict_alerts(register)[1:] and verdict_alerts(register), 60)
        assert ["mended" in each["summary"] for each in alerts] == [True, False]
        schemas_now, groups_now = asyncio.run(names_in_use(register))
    assert schemas <= schemas_now and groups <= groups_now


def verdict_alerts(register):
    return register.admin.get("/alerts?kind=route_verdict").json()["items"]


def rules_broken(register, name):
    return {group["rule"] for group in register.anonymous.get(f"/datasets/{name}/findings").json()["items"]}


def count_points(register):
    response = register.anonymous.get(f"{register.url}/sparql", params={"query": _POINTS})
    return response.is_success and int(response.json()["results"]["bindings"][0]["points"]["value"])


async def names_in_use(register):
    """The migrated schemas, and the consumer groups that have a member."""
    connection = await asyncpg.connect(register.database_url)
    schemas = await connection.fetch("SELECT schemaname FROM pg_tables WHERE tablename = 'schema_migrations'")
    await connection.close()
    kafka = AIOKafkaAdminClient(bootstrap_servers=register.address("RINF_KAFKA_BOOTSTRAP"))
    await kafka.start()
    try:
        names = [name for name, _ in await kafka.list_consumer_groups()]
        # One at a time, since aiokafka cannot decode the response for several.
        responses = [each for name in names for each in await kafka.describe_consumer_groups([name])]
    finally:
        await kafka.close()
    groups = (group for response in responses for group in response.to_object()["groups"])
    return {name for (name,) in schemas}, {group["group"] for group in groups if group["members"]}
