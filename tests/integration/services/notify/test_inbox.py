"""The list, the stream and the feed."""

import json
from types import SimpleNamespace

import pytest
from lxml import etree

from rinf_cli.commands.alerts.stream import parse_events
from tests.harness import networks
from tests.harness.accounts import account, sql
from tests.harness.submitting import new_name, publish, speed_change, update
from tests.harness.waiting import wait_until

ATOM = {"a": "http://www.w3.org/2005/Atom"}
MARKUP = "<b>A & B</b>]]>"


@pytest.fixture
def inbox(register):
    """An undertaking with alerts of versions 2, 3 and 4."""
    name, a, b = new_name(), new_name(), new_name()
    publish(register.admin, name, networks.dataset(*networks.railway_line(a, b, line=MARKUP)))
    user = account(register, "railway_undertaking")
    user.client.post("/subscriptions", json={"filter": {"datasets": [name]}}).raise_for_status()

    def change(speed):
        return update(register.admin, name, speed_change(a, b, speed, line=MARKUP))

    for speed in (50, 60, 70):
        change(speed)
    wait_until(lambda: user.client.get("/alerts").json()["total"] == 3)
    return SimpleNamespace(user=user, client=user.client, change=change)


def versions(client, **query):
    return [alert["version"] for alert in client.get("/alerts", params=query).json()["items"]]


def test_alerts_are_paged_newest_first_and_acknowledged(register, inbox):
    client = inbox.client
    page = client.get("/alerts?limit=2").json()
    newest, middle = page["items"]
    inbox.change(80)
    wait_until(lambda: versions(client) == [5, 4, 3, 2])
    assert [each["version"] for each in client.get(register.url + page["next"]).json()["items"]] == [2]
    assert versions(client, dataset="other") == []
    assert versions(client, subscription=newest["subscription"]) == [5, 4, 3, 2]

    client.post(f"/alerts/{middle['id']}/acknowledgement").raise_for_status()
    assert client.get(f"/alerts/{middle['id']}").json()["acknowledged_at"]
    assert versions(client, unacknowledged=True) == [5, 4, 2]
    assert client.post(f"/alerts/acknowledgement?up_to={newest['id']}").json() == {"acknowledged": 2}
    assert versions(client, unacknowledged=True) == [5]
    assert versions(account(register, "railway_undertaking").client) == []


@pytest.mark.parametrize("query", ["cursor=x", "cursor=OTk5OTk5OTk5OTk5OTk5OTk5OTk5", "kind=x", "datset=a"])
def test_a_wrong_query_is_refused(register, query):
    assert register.admin.get(f"/alerts?{query}").status_code == 422


def test_a_stream_resumes_with_nothing_lost_and_ends_with_its_token(register, inbox):
    with inbox.client.stream("GET", "/alerts/stream") as answer:
        assert answer.headers["content-type"].startswith("text/event-stream")
        opening = next(parse_events(answer.iter_lines()))
    inbox.change(80)
    with inbox.client.stream("GET", "/alerts/stream", headers={"Last-Event-ID": opening["id"]}) as answer:
        alerts = (json.loads(event["data"]) for event in parse_events(answer.iter_lines()) if "data" in event)
        assert next(alerts)["version"] == 5
        inbox.change(90)
        assert next(alerts)["version"] == 6
        register.admin.delete(f"/tokens/{inbox.user.token_id}").raise_for_status()
        inbox.change(100)
        assert list(alerts) == []


def test_a_feed_holds_text_as_text_and_ends_when_revoked_or_with_its_user(register, inbox):
    revoked, kept = (inbox.client.post("/feeds", json={"name": MARKUP}).json() for _ in range(2))
    feed = etree.fromstring(register.anonymous.get(kept["url"]).content)
    assert feed.findtext("a:title", namespaces=ATOM) == MARKUP
    entries = feed.findall("a:entry", ATOM)
    alerts = inbox.client.get("/alerts").json()["items"]
    assert [entry.findtext("a:content", namespaces=ATOM) for entry in entries] == [
        "\n".join(alert["lines"]) for alert in alerts
    ]
    assert all(each.find(f"a:{name}", ATOM).text for each in (feed, *entries) for name in ("id", "updated"))
    assert kept["url"].split("/")[-2] not in str(sql(register, "SELECT feeds::text FROM notify.feeds")[-1][0])

    inbox.client.delete(f"/feeds/{revoked['id']}").raise_for_status()
    assert register.anonymous.get(revoked["url"]).status_code == 404
    register.admin.patch(f"/users/{inbox.user.user}", json={"disabled": True}).raise_for_status()
    assert register.anonymous.get(kept["url"]).status_code == 404
