import asyncio

import pytest
from aiokafka.admin import NewPartitions

from rinf_chassis.kafka import LogReader
from rinf_chassis.kafka.clients import new_admin
from rinf_chassis.kafka.placement import partition_for
from rinf_chassis.kafka.topic_checks import check_topics
from rinf_chassis.kafka.topics import topic_name
from rinf_contracts.events import Topic
from tests.harness.accounts import sql
from tests.harness.commands import run_rinf
from tests.harness.networks import dataset, railway_line
from tests.harness.processes import frozen_process
from tests.harness.receivers import ALLOW_LOOPBACK, Receiver
from tests.harness.register import LIGHT, Register, settings_of
from tests.harness.submitting import publish
from tests.harness.waiting import wait_until

DATASETS = ("XA", "XB", "XC")


def publish_all(register, speed):
    lines = {name: railway_line(f"{name}00001", f"{name}00002", speed=speed) for name in DATASETS}
    return {publish(register.admin, name, dataset(*line))["version"] for name, line in lines.items()}


def rinf(register, *arguments):
    done = run_rinf(*arguments, env=register.env | {"RINF_DATA_DIR": str(register.data_dir)})
    assert done.returncode == 0, done.stderr


def checks(register):
    return [each.check for each in asyncio.run(check_topics(settings_of(register.env)))]


async def add_partitions(settings, total):
    admin = new_admin(settings)
    await admin.start()
    topics = (Topic.SUBMISSIONS, Topic.CHANGES)
    await admin.create_partitions({topic_name(settings, each): NewPartitions(total) for each in topics})
    await admin.close()


async def places(settings):
    name = topic_name(settings, Topic.CHANGES)
    async with LogReader(settings) as log:
        return {(each.key, each.partition) async for each in log.records(name, await log.extent(name))}


@pytest.mark.long
def test_a_register_grows_to_more_partitions_with_its_versions_and_alerts(own_servers, tmp_path):
    old = Register(own_servers, tmp_path / "old", env=ALLOW_LOOPBACK | LIGHT)
    new = Register(
        own_servers, tmp_path / "new", env=ALLOW_LOOPBACK | LIGHT | {"RINF_ADMIN_TOKEN": old.token}
    )
    paths = [f"/datasets/{name}/export?version={version}" for name in DATASETS for version in (1, 2, 3)]
    with Receiver() as receiver:
        with old:
            publish_all(old, 100)
            body = {"filter": {"datasets": DATASETS}, "channels": {"webhook": {"url": receiver.url}}}
            old.admin.post("/subscriptions", json=body).raise_for_status()
            asyncio.run(add_partitions(settings_of(old.env), 8))
            assert publish_all(old, 110) == {2}
            assert checks(old) == ["unused-partitions"] * 2
            receiver.wait_for(3)
            wait_until(lambda: not sql(old, "SELECT FROM notify.deliveries WHERE status = 'pending'"))
            with frozen_process(old.pid_of("notify")):
                publish_all(old, 120)
                rinf(old, "backup", tmp_path / "old.rinf")
            before = {path: old.admin.get(path).raise_for_status().content for path in paths}

        receiver.posts.clear()
        rinf(new, "repartition", tmp_path / "old.rinf", tmp_path / "new.rinf", "--partitions", "8")
        rinf(new, "restore", tmp_path / "new.rinf")
        with new:
            assert {path: new.admin.get(path).content for path in paths} == before
            assert publish_all(new, 130) == {4}
            receiver.wait_for(6)
            assert len(new.admin.get("/alerts").json()["items"]) == 9
            rinf(new, "rebuild", "projection")
            assert publish_all(new, 140) == {5}
            assert checks(new) == []
    moved = {(name, partition_for(name.encode(), 8)) for name in DATASETS}
    assert asyncio.run(places(settings_of(new.env))) == moved != asyncio.run(places(settings_of(old.env)))
