from datetime import UTC, datetime, timedelta
from uuid import uuid4

from rinf_contracts.alerts import RouteHit
from rinf_query.consumers.watched_routes.alerting import alert_on_many
from rinf_query.tables.undertakings.check_queue import Cause

CAUSE = Cause(kind="change", dataset="XT", version=7)


def hit(name, before, after, days=0):
    day = datetime.now(UTC).date() + timedelta(days=days)
    return RouteHit(saved_route=uuid4(), name=name, previous_verdict=before, verdict=after, day=day)


def test_the_worst_come_first_and_an_unchanged_verdict_is_not_called_new():
    hits = [
        hit("Mended", "no_route", "compatible"),
        hit("Again", "incompatible", "incompatible"),
        hit("Broken", "restricted", "incompatible"),
        hit("Cut", "compatible", "no_route", days=30),
    ]
    alert = alert_on_many(CAUSE, hits)
    assert [each.name for each in alert.routes] == ["Cut", "Broken", "Again", "Mended"]
    assert (alert.verdict, alert.day) == ("no_route", hits[3].day)
    assert alert.route_counts == {"no_route": 1, "incompatible": 2, "compatible": 1}
    assert alert.summary == (
        "Version 7 of XT affects 4 watched routes: 1 to be without a route, 1 now incompatible, "
        "1 still incompatible, 1 now compatible"
    )
    assert alert.lines[1] == "Broken: incompatible from today (was restricted)."


def test_the_lines_stop_at_twenty_and_count_the_rest():
    alert = alert_on_many(CAUSE, [hit(f"Route {n}", "unknown", "incompatible") for n in range(201)])
    assert (len(alert.routes), len(alert.lines), alert.lines[-1]) == (201, 21, "And 181 more.")
