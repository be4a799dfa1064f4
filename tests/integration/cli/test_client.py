"""The client's typed calls. The examples of docs/data-users/python.md show the rest."""

from datetime import UTC, datetime, timedelta

import pytest

from rinf_cli.client import Client, RegisterError
from rinf_contracts.updates import Update
from tests.harness.accounts import account
from tests.harness.networks import dataset, railway_line
from tests.harness.submitting import new_name, speed_change
from tests.harness.waiting import wait_until


@pytest.fixture
def client(register):
    with Client(register.url, register.token) as connected:
        yield connected


@pytest.fixture
def line(client, tmp_path):
    name, start, end = new_name(), new_name(), new_name()
    (tmp_path / "line.xml").write_bytes(dataset(*railway_line(start, end)))
    assert client.submit(str(tmp_path / "line.xml"), name, comment=None)["status"] == "published"
    return name, start, end


def test_an_update_as_a_model_with_a_date_reaches_the_alerts_and_the_feed(client, line):
    name, start, end = line
    subscription = client.subscribe(filter={"datasets": [name]})
    assert client.edit_subscription(subscription["id"], name="Mine")["name"] == "Mine"
    *_, copy = client.changes(dataset=[name], limit=2)
    later = datetime.now(UTC).date() + timedelta(days=30)
    change = Update.model_validate({"changes": [speed_change(start, end, 40)]})

    status = client.update(change, name, effective_from=later, idempotency_key=name)
    assert (status["version"], status["terms"]["effective_from"]) == (2, later.isoformat())
    assert client.update(change, name, effective_from=later, idempotency_key=name)["id"] == status["id"]
    assert client.route(start, end, on=later)["legs"][0]["maximum_speed"] == 40
    check = client.check_route(start, end, {"max_speed_kmh": 100}, on=later)
    assert check["route"]["on"] == later.isoformat()

    news = next(page for page in client.changes(copy["cursor"], dataset=[name], follow=True) if page["items"])
    assert [(item["type"], item["version"]) for item in news["items"]] == [
        ("begin", 2),
        ("put", 2),
        ("end", 2),
    ]
    [alert] = wait_until(lambda: client.alerts(subscription=subscription["id"]))
    client.acknowledge(alert["id"])
    assert not client.alerts(subscription=subscription["id"], unacknowledged=True)
    client.unsubscribe(subscription["id"])
    assert subscription["id"] not in [each["id"] for each in client.subscriptions()]


def test_a_misspelt_option_publishes_nothing(client, line):
    name, start, end = line
    with pytest.raises(RegisterError, match="dryrun") as refused:
        client.update({"changes": [speed_change(start, end, 40)]}, name, dryrun=True)
    assert (refused.value.type, client.dataset(name)["version"]) == ("urn:rinf:problem:invalid-request", 1)


def test_proposals_are_approved_returned_and_cancelled(register, client, line):
    name, start, end = line
    first, second, third = (
        client.update({"changes": [speed_change(start, end, speed)]}, name, propose=True)["id"]
        for speed in (40, 50, 60)
    )
    with Client(register.url, account(register, "administrator").token) as colleague:
        assert colleague.comment(first, "Until when?")["status"] == "proposed"
        assert colleague.approve(first)["status"] == "published"
        assert colleague.return_proposal(second, "Too fast.")["status"] == "returned"
    assert client.cancel(third)["status"] == client.submission(third)["status"] == "cancelled"
