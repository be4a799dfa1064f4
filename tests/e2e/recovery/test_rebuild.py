"""`rinf rebuild` and a start on an empty database."""

import asyncio
import json
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from rinf_cli.admin.rebuild.registry import NAMES
from tests.e2e.formats.recording import dump_database, read_log, restore_database
from tests.harness.accounts import sql
from tests.harness.commands import run_rinf
from tests.harness.networks import dataset, railway_line, xml_content
from tests.harness.register import Register, settings_of
from tests.harness.submitting import publish, submit
from tests.harness.waiting import wait_until


def network(name, version):
    return dataset(*railway_line(f"{name}00001", f"{name}00002", speed=10 + version % 300))


def assert_exports_as_submitted(register, name, versions):
    for version in versions:

        def export(version=version):
            response = register.anonymous.get(f"/datasets/{name}/export", params={"version": version})
            return response.is_success and response.content

        assert xml_content(wait_until(export)) == xml_content(network(name, version))


def assert_one_decision_each(register):
    log = asyncio.run(read_log(settings_of(register.env)))
    received, decided = (
        sorted(json.loads(value)["data"]["submission"]["id"] for _, _, value in log[topic])
        for topic in ("submissions", "changes")
    )
    assert decided == received


def test_a_rebuild_mends_the_tables_while_readers_and_writers_go_on(own):
    publish(own.admin, "XR", network("XR", 1))
    publish(own.admin, "XS", network("XS", 1))
    sql(own, "DELETE FROM projection.elements WHERE dataset = 'XS'")
    sql(own, "DELETE FROM validation.datasets WHERE name = 'XS'")
    ended = threading.Event()

    def write():
        version = 1
        while not ended.wait(0.25):
            version += 1
            assert publish(own.admin, "XR", network("XR", version))["version"] == version
        return version

    def read():
        newest = 1
        while not ended.wait(0.1):
            version = own.anonymous.get("/datasets/XR").raise_for_status().json()["version"]
            assert version >= newest
            newest = version
            assert len(own.anonymous.get("/sections?dataset=XR").raise_for_status().json()["items"]) == 1
            own.anonymous.get("/datasets/XR/export?version=1").raise_for_status()

    with ThreadPoolExecutor() as threads:
        writing, reading = threads.submit(write), threads.submit(read)
        try:
            run = run_rinf("rebuild", "all", env=own.env)
        finally:
            ended.set()
    assert run.returncode == 0, run.stderr
    assert [line.split()[1] for line in run.stdout.splitlines()] == list(NAMES)
    reading.result()
    assert_exports_as_submitted(own, "XR", range(1, writing.result() + 1))
    assert_exports_as_submitted(own, "XS", [1])
    assert publish(own.admin, "XS", network("XS", 2))["version"] == 2
    assert_one_decision_each(own)


@pytest.mark.long
def test_validation_catches_up_with_a_log_that_is_ahead_of_its_backup(own, own_servers):
    publish(own.admin, "XV", network("XV", 1))
    backup = asyncio.run(dump_database(settings_of(own.env)))
    publish(own.admin, "XV", network("XV", 2))
    rejected = submit(own.admin, "XV", b"no dataset")
    own.stop()
    own.env["RINF_DATABASE_URL"] = own_servers.new_database()
    asyncio.run(restore_database(settings_of(own.env), backup))
    own.start()
    assert publish(own.admin, "XV", network("XV", 3))["version"] == 3
    assert own.admin.get(f"/submissions/{rejected['id']}").json() == rejected
    assert_exports_as_submitted(own, "XV", [1, 2, 3])
    assert_one_decision_each(own)


@pytest.mark.long
def test_a_database_of_another_log_is_refused_in_one_message(own, tmp_path):
    publish(own.admin, "XO", network("XO", 1))
    other = Register(None, tmp_path, env={**own.env, "RINF_TOPIC_PREFIX": "another"})
    other.launch()
    try:
        assert other.process.wait(120) == 1
    finally:
        other.stop()
    assert other.output().count("does not belong to this Kafka log") == 1
    assert "restarting" not in other.output()
    run = run_rinf("rebuild", env=other.env)
    assert (run.returncode, run.stdout) == (1, "")
    assert "--from-other-log" in run.stderr
