"""Subscribers hear of changes to the track-level network where their filters reach."""

import asyncio
from datetime import UTC, datetime, timedelta

from rinf_chassis.db.database import Database
from rinf_chassis.settings import Settings
from rinf_contracts.rights import Role
from rinf_notify.alerts.alerter import Alerter
from rinf_notify.alerts.upcoming import UpcomingAlerter
from rinf_notify.matching.index import SubscriptionIndex
from rinf_notify.schema import SCHEMA
from tests.harness.accounts import account, sql
from tests.harness.builders.branching_line import as_file, branching_line
from tests.harness.submitting import new_name, publish
from tests.harness.waiting import wait_until


class Subscriber:
    def __init__(self, register):
        self.register, self.name = register, new_name()
        self.content = branching_line(self.name)
        self.client = account(register, Role.RAILWAY_UNDERTAKING).client
        self.filters = {}
        self.publish()

    def follow(self, **filters):
        for label, filter in filters.items():
            created = self.client.post("/subscriptions", json={"filter": {"datasets": [self.name], **filter}})
            self.filters[created.raise_for_status().json()["id"]] = label

    def publish(self):
        """Publish the content, and return the alerts on that version by their filter's label."""
        status = publish(self.register.admin, self.name, as_file(self.content))
        applied = "SELECT true FROM notify.log_applied_events WHERE event_id = $1"
        wait_until(lambda: sql(self.register, applied, f"{status['id']}-decision"))
        return self.alerts(lambda alert: alert["submission"] == status["id"])

    def alerts(self, wanted):
        items = self.client.get("/alerts", params={"limit": 1000}).json()["items"]
        return {
            self.filters[alert["subscription"]]: alert
            for alert in items
            if alert["subscription"] in self.filters and wanted(alert)
        }


def test_a_change_reaches_the_filters_of_the_points_and_sections_on_its_linear_elements(register):
    subscriber = Subscriber(register)
    name, content = subscriber.name, subscriber.content
    subscriber.follow(
        everything={},
        line_1={"lines": [f"{name}1"]},
        line_2={"lines": [f"{name}2"]},
        point_a={"points": [f"{name}A"]},
        point_c={"points": [f"{name}C"]},
        section={"sections": [{"start": f"{name}B", "end": f"{name}A"}]},
        manager={"managers": ["82"]},
        at_b={"area": [6.04, 49.59, 6.06, 49.61]},
        at_c={"area": [6.08, 49.59, 6.11, 49.61]},
        sections={"elements": ["section", "operational_point"]},
        speeds={"parameters": ["IPP_MaxSpeed"]},
        dates={"kinds": ["validity"]},
    )

    content["net_relations"][1]["navigability"] = "None"
    alerts = subscriber.publish()
    assert alerts.keys() == {"everything", "line_1", "point_a", "section", "manager", "at_b"}
    alert = alerts["everything"]
    assert alert["summary"] == f"{name} version 2: 1 track-level element changed"
    assert alert["lines"] == ["Navigability, net relation r2: Both → None"]
    assert alert["changes"]["topology"]["changed"] == 1
    [listed] = subscriber.client.get(f"/alerts/{alerts['at_b']['id']}/changes").json()["items"]
    assert (listed["kind"], listed["id"], listed["title"]) == ("net_relation", "r2", "r2")

    content["level_crossings"] = []
    assert subscriber.publish().keys() == {"everything", "line_2", "point_c", "at_c"}

    content["switches"][1]["name"] = "Has no geometry, and counts where its point is"
    assert subscriber.publish().keys() == {"everything", "line_1", "manager", "at_b"}

    content["kilometre_posts"][0]["km"] = 1
    assert subscriber.publish().keys() == {"everything", "line_1"}

    content["bridges"][0]["valid_until"] = "2099-12-31"
    assert subscriber.publish().keys() == {"dates"}


def test_a_saved_route_covers_what_lies_on_the_linear_elements_of_its_sections(register):
    subscriber = Subscriber(register)
    client, name = subscriber.client, subscriber.name
    vehicle = client.post("/vehicles", json={"track_gauges": [1435]}).raise_for_status().json()["id"]
    route = (
        client.post("/saved-routes", json={"from": f"{name}B", "to": f"{name}C", "vehicle": vehicle})
        .raise_for_status()
        .json()["id"]
    )
    wait_until(
        lambda: sql(
            register, "SELECT true FROM undertakings.saved_route_coverage WHERE saved_route = $1", route
        )
    )
    subscriber.follow(route={"saved_routes": [route]})

    subscriber.content["kilometre_posts"][0]["km"] = 1
    subscriber.content["special_areas"][0]["types"] = ["PowerSwitchOff"]

    assert subscriber.publish()["route"]["lines"] == [
        "Type of area, special area a1: radio hole → powerless section, main switch off"
    ]


def test_an_announced_change_is_told_again_on_its_day(register):
    subscriber = Subscriber(register)
    subscriber.follow(line={"lines": [f"{subscriber.name}1"]})
    today = datetime.now(UTC).date()
    day, old = today + timedelta(days=5), subscriber.content["net_relations"].pop()
    subscriber.content["net_relations"] += [
        old | {"valid_until": str(day - timedelta(days=1))},
        old | {"valid_from": str(day), "navigability": "AB"},
    ]

    assert subscriber.publish()["line"]["lines"] == [
        f"Navigability, net relation r2: Both → AB from {day.day} {day:%B %Y}"
    ]

    async def live_until_the_day():
        async with Database(
            Settings(kafka_bootstrap="unused", database_url=register.database_url), SCHEMA
        ) as database:
            alerter = Alerter(SubscriptionIndex(), register.url)
            await UpcomingAlerter(database, alerter, workers=None).raise_due(day, subscriber.name)

    asyncio.run(live_until_the_day())
    due = subscriber.alerts(lambda alert: alert["kind"] == "takes_effect")
    assert due["line"]["lines"] == ["Navigability, net relation r2: Both → AB"]


def test_an_element_lapses_unless_a_period_follows(register):
    subscriber = Subscriber(register)
    first, second = subscriber.content["switches"]
    first["valid_until"] = second["valid_until"] = "2089-12-31"
    subscriber.content["switches"].append({"id": first["id"], "valid_from": "2090-01-01"})
    subscriber.publish()

    rows = sql(
        register,
        "SELECT last_day::text, sections, topology FROM projection.lapses WHERE dataset = $1",
        subscriber.name,
    )

    assert list(map(tuple, rows)) == [("2089-12-31", 0, 1)]
