import os
import signal
from contextlib import contextmanager
from datetime import UTC, datetime, time, timedelta

import pytest

from tests.harness.accounts import sql
from tests.harness.builders.triangle import BROAD, GAUGE, STANDARD, Triangle
from tests.harness.waiting import wait_until

pytestmark = pytest.mark.long

STALLED = "FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep'"
STALL = """
    CREATE FUNCTION undertakings.stall() RETURNS trigger LANGUAGE plpgsql
    AS 'BEGIN PERFORM pg_sleep(120); RETURN NEW; END'
"""


@pytest.fixture
def net(register):
    net = Triangle(register)
    net.next_check()
    return net


@contextmanager
def stalling(register, write, table):
    """Holds the query service at one write, which is then never made."""
    sql(register, STALL)
    trigger = f"BEFORE {write} ON undertakings.{table} FOR EACH ROW EXECUTE FUNCTION undertakings.stall()"
    sql(register, f"CREATE TRIGGER stall {trigger}")
    try:
        yield lambda: sql(register, f"SELECT pid {STALLED}")
    finally:
        sql(register, f"SELECT pg_terminate_backend(pid) {STALLED}")
        sql(register, "DROP FUNCTION undertakings.stall CASCADE")


@pytest.mark.parametrize("others", [0, 3])
@pytest.mark.parametrize(
    ("write", "table"),
    [
        pytest.param("UPDATE", "saved_routes", id="before the check is queued"),
        pytest.param("INSERT", "route_verdicts", id="during the check"),
        pytest.param("INSERT", "notices", id="before the alert is raised"),
        pytest.param("INSERT", "log_relayed", id="after the event is sent"),
    ],
)
def test_exactly_one_alert_arrives_though_the_query_service_is_killed(register, net, write, table, others):
    for number in range(others):
        net.save(f"Route {number}", net.b, net.c)
    net.settle()
    with stalling(register, write, table) as stalled:
        version = net.change(net.b, net.c, BROAD, parameter=GAUGE)["version"]
        wait_until(stalled)
        os.kill(register.pid_of("query"), signal.SIGKILL)
    wait_until(register.is_ready)
    alert = net.next_alert()
    assert (alert["verdict"], alert["version"]) == ("incompatible", version)
    assert len(alert["routes"]) == (others and others + 1)
    # A duplicate would arrive before this one.
    net.change(net.b, net.c, STANDARD, parameter=GAUGE)
    assert net.next_alert()["verdict"] == "unknown"


def test_at_midnight_a_verdict_that_was_not_foreseen_alerts_with_no_submission(register, net):
    query = "SELECT outlook::text FROM undertakings.saved_routes WHERE id = $1"
    [(unaware,)] = sql(register, query, net.saved["id"])
    today = datetime.now(UTC).date()
    net.change(net.b, net.c, BROAD, parameter=GAUGE, effective_from=str(today))
    net.next_alert()
    assert net.next_check() == datetime.combine(today + timedelta(days=1), time.min, UTC)

    # The clock cannot be moved, so the route is put back to how a check of yesterday left it.
    sql(
        register,
        "UPDATE undertakings.saved_routes SET outlook = $2::text::jsonb, due_at = $3 WHERE id = $1",
        net.saved["id"],
        unaware.replace(str(today), str(today - timedelta(days=1))),
        datetime.combine(today, time.min, UTC),
    )
    alert = net.next_alert()
    assert (alert["verdict"], alert["day"], alert["version"]) == ("incompatible", str(today), None)
    assert net.client.get(f"{net.path}/verdicts").json()["items"][0]["cause"]["kind"] == "day"


def test_one_update_gives_one_alert_on_hundreds_of_routes_and_so_does_its_mending(net):
    routes = [net.saved["id"], *(net.save(f"Route {number}", net.a, net.c)["id"] for number in range(399))]
    for gauge, verdict in ((BROAD, "incompatible"), (STANDARD, "unknown")):
        net.settle()
        net.change(net.b, net.c, gauge, parameter=GAUGE)
        hits = net.next_alert()["routes"]
        assert sorted((each["saved_route"], each["verdict"]) for each in hits) == sorted(
            (route, verdict) for route in routes
        )
