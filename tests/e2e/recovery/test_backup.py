import json
import stat
from importlib.metadata import version

import pytest

from rinf_contracts.rights import Role
from tests.harness.accounts import account, client_of, sql
from tests.harness.commands import run_rinf
from tests.harness.networks import dataset, railway_line
from tests.harness.processes import frozen_process
from tests.harness.receivers import ALLOW_LOOPBACK, Receiver
from tests.harness.register import LIGHT, Register
from tests.harness.servers import remove_data
from tests.harness.submitting import publish
from tests.harness.waiting import wait_until

PENDING = "SELECT FROM notify.deliveries WHERE status = 'pending'"


def publish_speed(register, speed):
    return publish(register.admin, "XB", dataset(*railway_line("XB00001", "XB00002", speed=speed)))


def subscribe(client, receiver):
    body = {"filter": {"datasets": ["XB"]}, "channels": {"webhook": {"url": receiver.url}}}
    client.post("/subscriptions", json=body).raise_for_status()


def rinf(register, *arguments, **env):
    return run_rinf(*arguments, "--data-dir", register.data_dir, env=register.env | env)


@pytest.mark.long
def test_a_register_comes_back_in_an_empty_folder_and_sends_only_the_alerts_that_were_due(own, tmp_path):
    old, file = own, tmp_path / "register.rinf"
    new = Register(None, tmp_path / "new", env=ALLOW_LOOPBACK | LIGHT | {"RINF_ADMIN_TOKEN": old.token})
    with Receiver() as receiver:
        user = account(old, Role.RAILWAY_UNDERTAKING)
        publish_speed(old, 100)
        subscribe(user.client, receiver)
        publish_speed(old, 110)
        receiver.wait_for(1)
        wait_until(lambda: not sql(old, PENDING))
        user.client.post("/vehicles", json={"name": "Flat wagon"}).raise_for_status()
        sealing = user.client.post("/sealed-exports", json={"search": {"collection": "sections"}})
        sealed = f"/sealed-exports/{sealing.raise_for_status().json()['id']}/pdf"
        paths = [sealed, "/signing-keys", "/vehicles", "/datasets/XB/export?version=1"]
        before = {path: user.client.get(path).raise_for_status().content for path in paths}
        with frozen_process(old.pid_of("notify")):
            publish_speed(old, 120)
            taken = rinf(old, "backup", file)
        assert taken.returncode == 0, taken.stderr
        _, due = receiver.wait_for(2)
        wait_until(lambda: not sql(old, PENDING))
        assert stat.S_IMODE(file.stat().st_mode) == 0o600
        report = json.loads(rinf(old, "verify-backup", file, "--against-log", "--json").stdout)
        assert (report["datasets"]["XB"], report["release"]) == (3, version("rinf-register"))
        assert report["log"]["same"] == sum(report["records"].values())
        assert "belongs to the prefix" in rinf(old, "backup", file, RINF_TOPIC_PREFIX="other").stderr
        assert "The database is not empty" in rinf(old, "restore", file).stderr

        receiver.posts.clear()
        restored = rinf(new, "restore", file)
        assert restored.returncode == 0, restored.stderr
        with new:
            client = client_of(new, user.token)
            assert {path: client.get(path).content for path in paths} == before
            assert publish_speed(new, 130)["version"] == 4
            first, second = receiver.wait_for(2)
            assert first.alert["id"] == due.alert["id"] != second.alert["id"]
            assert len(client.get("/alerts").json()["items"]) == 3
            assert len(receiver.posts) == 2
            assert old.is_ready() and new.is_ready(), "Two registers run side by side"
    remove_data(new.data_dir)
