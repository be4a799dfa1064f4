"""What Prometheus finds at each service."""

import psutil
from prometheus_client.parser import text_string_to_metric_families

from tests.harness import networks
from tests.harness.submitting import new_name, publish


def scrape(register, service):
    command = psutil.Process(register.pid_of(service)).cmdline()
    answer = register.anonymous.get(f"http://127.0.0.1:{command[command.index('--port') + 1]}/metrics")
    return [each for family in text_string_to_metric_families(answer.text) for each in family.samples]


def total(samples, name, **labels):
    [value] = [each.value for each in samples if each.name == name and labels.items() <= each.labels.items()]
    return value


def test_a_submission_is_counted_by_its_route_and_its_decision(register):
    before = total(scrape(register, "validation"), "rinf_decisions_total", status="published")
    publish(register.admin, new_name(), networks.dataset(*networks.railway_line(new_name(), new_name())))
    assert total(scrape(register, "validation"), "rinf_decisions_total", status="published") > before
    ingest = scrape(register, "ingest")
    route = {"service": "ingest", "method": "POST", "route": "/api/v1/datasets/{name}/submissions"}
    accepted = total(ingest, "rinf_http_requests_total", status="202", **route)
    assert total(ingest, "rinf_http_request_duration_seconds_count", **route) >= accepted >= 1


def test_each_series_that_an_alert_needs_is_there_before_anything_goes_wrong(register):
    notify = scrape(register, "notify")
    assert total(notify, "rinf_consumer_healthy", consumer="notify") == 1
    assert {each.name for each in notify if each.labels.get("consumer") == "route_alerts"} >= {
        "rinf_consumer_lag",
        "rinf_consumer_oldest_pending_seconds",
        "rinf_consumer_retries_total",
        "rinf_unreadable_records_total",
    }
    assert "rinf_deliveries_failed" in {each.name for each in notify}
    assert "rinf_outbox_pending" in {each.name for each in scrape(register, "validation")}
