"""What Prometheus finds at each service."""

import os
import subprocess
import sys

import psutil
import yaml
from prometheus_client.parser import text_string_to_metric_families

from rinf_cli.local.processes.ports import free_port
from tests.harness import networks
from tests.harness.submitting import new_name, publish
from tests.harness.waiting import wait_until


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


def test_the_gateway_as_compose_sets_it_up_answers_prometheus_without_a_token(register, pytestconfig):
    compose = yaml.safe_load((pytestconfig.rootpath / "docker-compose.yml").read_text())
    own = compose["services"]["gateway"]["environment"]
    env = os.environ | psutil.Process(register.pid_of("gateway")).environ()
    env |= {name: value for name, value in own.items() if name.startswith("RINF_")}
    port = free_port()
    command = [sys.executable, "-m", "rinf_cli", "serve", "gateway", "--port", str(port)]
    with subprocess.Popen(command, env=env) as process:
        try:
            wait_until(
                lambda: any(c.status == "LISTEN" for c in psutil.Process(process.pid).net_connections())
            )
            paths = "/api/v1/datasets", "/api/v1/operations/status", "/metrics"
            _, status, metrics = (register.anonymous.get(f"http://127.0.0.1:{port}{path}") for path in paths)
        finally:
            process.terminate()
    assert (status.status_code, metrics.status_code) == (401, 200)
    assert 'service="gateway"' in metrics.text
