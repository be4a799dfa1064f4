"""What a manager is told unasked."""

import asyncio
from datetime import UTC, datetime, timedelta

from rinf_chassis.db.database import Database
from rinf_chassis.settings import Settings
from rinf_notify.alerts.lapses import LapseWarner
from rinf_notify.inbox.retention import RETENTION, purge
from rinf_notify.schema import SCHEMA
from tests.harness import networks
from tests.harness.accounts import account, sql
from tests.harness.submitting import new_name, publish, speed_change, submit, update
from tests.harness.waiting import wait_until


def told(client, count, **query):
    wait_until(lambda: client.get("/confirmations", params=query).json()["total"] >= count)
    return client.get("/confirmations", params=query).json()["items"][::-1]


def on_the_database(register, act):
    async def run():
        async with Database(
            Settings(kafka_bootstrap="", database_url=register.database_url), SCHEMA
        ) as database:
            await act(database)

    asyncio.run(run())


def test_every_outcome_but_a_dry_runs_is_confirmed_outside_the_list_of_alerts(register):
    name, a, b = new_name(), new_name(), new_name()
    manager = account(register, "infrastructure_manager", datasets=[name]).client
    file = networks.dataset(*networks.railway_line(a, b))
    publish(manager, name, file)
    submit(manager, name, file, dry_run=True)
    submit(manager, name, b"no file", dry_run=True)
    submit(manager, name, file)
    update(manager, name, speed_change(a, "nowhere", 80))
    last = update(manager, name, speed_change(a, b, 80))

    first, unchanged, rejected, published = confirmations = told(manager, 4)
    assert [each["status"] for each in confirmations] == ["published", "unchanged", "rejected", "published"]
    assert "2 operational points added" in first["summary"]
    assert unchanged["version"] == 1
    assert "nowhere" in rejected["lines"][0]
    assert published["summary"] == f"{name}: your update was published as version 2 (1 section changed)"
    assert published["link"] == f"{register.url}/api/v1/submissions/{last['id']}/changes"
    assert all(manager.get(each["link"]).is_success for each in confirmations)
    assert manager.get("/alerts").json()["items"] == []
    assert manager.get("/alerts?kind=confirmation").json()["total"] == 4


def test_holders_and_the_last_submitter_are_warned_once_at_each_notice(register):
    name, a, b, c = new_name(), new_name(), new_name(), new_name()
    holder = account(register, "infrastructure_manager", datasets=[name]).client
    submitter = account(register, "administrator").client
    file = networks.dataset(
        *networks.railway_line(a, b, c)[:3],
        networks.section(a, b, valid=("2020-01-01", "2061-06-30")),
        networks.section(b, c, valid=("2020-01-01", "2061-06-30")),
        networks.section(b, c, networks.track(speed=120), valid=("2061-07-01",)),
    )
    publish(submitter, name, file)
    last_day = datetime(2061, 6, 30, tzinfo=UTC)

    async def two_instances_look(database):
        for left in (91, 90, 89, 31, 30, 8, 7, 0, -1):
            now = last_day - timedelta(days=left)
            await asyncio.gather(*(LapseWarner(database, "").warn(now) for _ in range(2)))

    on_the_database(register, two_instances_look)
    for client in (holder, submitter):
        assert [each["summary"] for each in told(client, 3, kind="lapse_warning")] == [
            f"{name}: the validity of 1 section ends in {days} days, on 30 June 2061" for days in (90, 30, 7)
        ]


def test_what_is_older_than_the_retention_is_deleted(register):
    name = new_name()
    manager = account(register, "infrastructure_manager", datasets=[name]).client
    for _ in range(2):
        submit(manager, name, b"no file")
    old, young = told(manager, 2)
    sql(
        register,
        "UPDATE notify.alerts SET created_at = created_at - $1::interval WHERE id = $2",
        RETENTION,
        old["id"],
    )
    on_the_database(register, lambda database: purge(database, datetime.now(UTC)))
    assert told(manager, 1) == [young]
