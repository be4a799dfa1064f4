"""Subscriptions and their alerts, in a running register."""

import asyncio
from datetime import UTC, datetime, timedelta

import pytest

from rinf_chassis.db.database import Database
from rinf_chassis.settings import Settings
from rinf_notify.alerts.alerter import Alerter
from rinf_notify.alerts.upcoming import UpcomingAlerter
from rinf_notify.matching.index import SubscriptionIndex
from rinf_notify.schema import SCHEMA
from tests.harness import networks
from tests.harness.accounts import account, sql
from tests.harness.processes import frozen_process
from tests.harness.submitting import accepted, new_name, publish, speed_change, submit, update
from tests.harness.waiting import wait_until


class Undertaking:
    """Runs on a dataset of its own, from A by B to C."""

    def __init__(self, register):
        self.register, self.client = register, account(register, "railway_undertaking").client
        self.dataset, self.a, self.b, self.c = (new_name() for _ in range(4))
        self.file = networks.dataset(*networks.railway_line(self.a, self.b, self.c))
        publish(register.admin, self.dataset, self.file)

    def subscribe(self, **filter):
        answer = self.client.post("/subscriptions", json={"filter": {"datasets": [self.dataset], **filter}})
        assert answer.status_code == 201, answer.text
        return answer.json()["id"]

    def set_speed(self, speed, **terms):
        status = update(self.register.admin, self.dataset, speed_change(self.a, self.b, speed), **terms)
        assert status["status"] == "published"
        return status

    def alerts(self, subscription, at_least=0):
        def arrived():
            items = self.client.get("/alerts").json()["items"][::-1]
            own = [alert for alert in items if alert["subscription"] == subscription]
            return len(own) >= at_least and [own]

        return wait_until(arrived, 30)[0]

    def live_until(self, day):
        """Two instances, newly started, find that the day has come."""

        async def instance():
            settings = Settings(kafka_bootstrap="unused", database_url=self.register.database_url)
            async with Database(settings, SCHEMA) as database:
                alerter = Alerter(SubscriptionIndex(), self.register.url)
                await UpcomingAlerter(database, alerter, workers=None).raise_due(day, self.dataset)

        async def both():
            await asyncio.gather(instance(), instance())

        asyncio.run(both())


@pytest.fixture
def user(register):
    return Undertaking(register)


def in_days(days):
    return datetime.now(UTC).date() + timedelta(days=days)


def test_a_change_alerts_once_in_plain_words_and_only_those_it_concerns(user):
    elsewhere, here = user.subscribe(points=[user.c]), user.subscribe(points=[f" {user.a} "])
    faster = user.file.replace(b'"100"', b'"120"')
    assert submit(user.register.admin, user.dataset, user.file)["status"] == "unchanged"
    assert submit(user.register.admin, user.dataset, faster, dry_run=True)["status"] == "checked"
    assert submit(user.register.admin, user.dataset, b"<RINFData")["status"] == "rejected"
    user.set_speed(80)

    [alert] = user.alerts(here, 1)
    assert alert["summary"] == f"{user.dataset} version 2: 1 section changed"
    assert alert["lines"] == [
        f"Maximum permitted speed, track 1, Station {user.a} to Station {user.b}: 100 → 80 km/h"
    ]
    assert user.alerts(elsewhere) == []


def test_the_list_behind_an_alert_is_paged_private_and_outlives_its_filter(user):
    subscription = user.subscribe(parameters=["IPP_MaxSpeed"])
    publish(user.register.admin, user.dataset, user.file.replace(b'"100"', b'"120"'))
    [alert] = user.alerts(subscription, 1)
    path = f"/subscriptions/{subscription}"
    assert user.client.patch(path, json={"filter": {"lines": ["9"]}}).json()["filter"]["lines"] == ["9"]
    assert user.client.delete(path).status_code == 204
    assert user.client.get(path).status_code == 404

    first = user.client.get(alert["link"], params={"limit": 1}).json()
    second = user.client.get(user.register.url + first["next"]).json()
    assert {page["items"][0]["start"] for page in (first, second)} == {user.a, user.b}
    assert (first["total"], second["next"]) == (2, None)
    assert account(user.register, "railway_undertaking").client.get(alert["link"]).status_code == 404
    sql(user.register, "DELETE FROM notify.change_sets WHERE dataset = $1", user.dataset)
    assert user.client.get(alert["link"]).status_code == 410


def test_a_paused_subscription_misses_what_a_preview_still_shows(user):
    subscription = user.subscribe()
    user.client.patch(f"/subscriptions/{subscription}", json={"paused": True}).raise_for_status()
    user.set_speed(80)
    user.client.patch(f"/subscriptions/{subscription}", json={"paused": False}).raise_for_status()
    user.set_speed(60)

    assert [alert["version"] for alert in user.alerts(subscription, 1)] == [3]
    wish = {"filter": {"datasets": [user.dataset], "area": {"bbox": [13.9, 50.02, 14.1, 50.03]}}}
    preview = user.client.post("/subscriptions/preview", json=wish).json()
    assert [alert["version"] for alert in preview["items"]] == [3, 2]
    assert user.client.get("/subscriptions").json()["total"] == 1


def test_a_point_that_moves_out_of_the_area_still_alerts(user):
    subscription = user.subscribe(area={"bbox": [13.9, 49.99, 14.1, 50.01]})
    publish(user.register.admin, user.dataset, user.file.replace(b'Latitude="50.0"', b'Latitude="50.02"'))
    assert user.alerts(subscription, 1)[0]["changes"]["operational_points"]["changed"] == 1


def test_a_temporary_value_alerts_when_announced_and_once_when_it_starts_and_ends(user):
    subscription = user.subscribe()
    user.set_speed(80, effective_from=str(in_days(10)), effective_until=str(in_days(20)))
    assert "100 → 80 km/h from" in user.alerts(subscription, 1)[0]["lines"][0]
    user.live_until(in_days(9))
    assert len(user.alerts(subscription)) == 1

    user.live_until(in_days(10))
    user.live_until(in_days(30))
    _, start, end = user.alerts(subscription)
    assert (start["kind"], start["day"], end["day"]) == ("takes_effect", str(in_days(10)), str(in_days(21)))
    assert start["lines"][0].endswith("100 → 80 km/h")
    assert end["lines"][0].endswith("80 → 100 km/h")


def test_an_announcement_that_was_overwritten_never_takes_effect(user):
    subscription = user.subscribe()
    user.set_speed(80, effective_from=str(in_days(10)))
    publish(user.register.admin, user.dataset, user.file)
    user.alerts(subscription, 2)
    user.live_until(in_days(30))
    assert [alert["kind"] for alert in user.alerts(subscription)] == ["change", "change"]


def test_alerts_arrive_while_the_projection_stands_still(user):
    subscription = user.subscribe()
    with frozen_process(user.register.pid_of("projection")):
        accepted(user.register.admin, user.dataset, user.file.replace(b'"100"', b'"120"'))
        assert user.alerts(subscription, 1)[0]["version"] == 2


@pytest.mark.parametrize(
    ("body", "advice"),
    [
        ('{"filter": {"dataset": ["CZ"]}}', "Did you mean datasets?"),
        ('{"filter": {"parameters": ["IPP_MaxSped"]}}', "Did you mean IPP_MaxSpeed"),
        ('{"filter": {"groups": ["Performance"]}}', "Did you mean 'Performance parameters'"),
        ('{"filter": {"area": {"bbox": [15, 50, 14, 51]}}}', "west before east"),
        ('{"filter": {"area": {"bbox": [NaN, 50, 14, 51]}}}', "west before east"),
        ('{"filter": {"area": {"coordinates": [[[0,0],[1,1],[1,0],[0,1]]]}}}', "Self-intersection"),
        ('{"filter": {"lines": []}}', "at least 1"),
        ('{"name": "a\\u0000"}', "name"),
        ('{"name": "a\\ud800"}', "name"),
        ('{"topic": "confirmations", "filter": {"lines": ["1"]}}', "Remove lines"),
    ],
)
def test_a_faulty_subscription_is_refused_with_advice(register, body, advice):
    answer = register.admin.post("/subscriptions", content=body, headers={"Content-Type": "application/json"})
    assert answer.status_code == 422
    assert advice in answer.json()["detail"]
