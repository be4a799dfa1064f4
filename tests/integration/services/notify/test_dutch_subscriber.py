"""The Dutch releases, as an undertaking that runs on one line hears of them."""

from tests.harness.waiting import wait_until


def sections(client, path, **query):
    items = client.get(path, params={"limit": 10_000, **query}).raise_for_status().json()["items"]
    return [item for item in items if item["kind"] == "section"]


def named(changes):
    return {(each["line"], each["start"], each["end"], each["change"]) for each in changes}


def test_a_subscriber_to_one_line_hears_what_the_history_holds_of_it_and_no_more(
    netherlands, dutch_subscriber
):
    undertaking, line = dutch_subscriber
    client = undertaking.client

    def all_alerts():
        items = client.get("/alerts").json()["items"]
        return items if any(alert["version"] == 11 for alert in items) else None

    alerts = [alert for alert in wait_until(all_alerts) if alert["kind"] == "change"]
    heard = {alert["version"]: sections(client, alert["link"]) for alert in alerts}
    assert len(heard) == len(alerts)
    assert {(each["line"], each["change"]) for each in heard[1]} == {(line, "added")}

    wait_until(lambda: client.get("/datasets/NL-RELEASES/versions").json()["total"] == 11)
    for version in range(2, 12):
        recorded = sections(client, "/datasets/NL-RELEASES/changes", to_version=version)
        due = [
            each
            for each in recorded
            if each["line"] == line and each["change"] not in ("validity", "notation")
        ]
        assert named(heard.get(version, [])) == named(due), version
