"""One trace for a submission: in the register's own memory, and at a collector."""

import json
import os
import subprocess
import sys

import pytest
from opentelemetry.proto.collector.trace.v1.trace_service_pb2 import ExportTraceServiceRequest
from typer.testing import CliRunner

from rinf_cli.main import app
from tests.harness import networks
from tests.harness.receivers import Receiver
from tests.harness.submitting import new_name, publish, speed_change, update
from tests.harness.waiting import wait_until

EVERY_SERVICE = {"gateway", "ingest", "validation", "projection", "history", "query", "notify"}

QUERYING = """
import asyncio, sys, asyncpg
from opentelemetry import trace
from rinf_chassis.telemetry import setup
from rinf_chassis.telemetry.sql_spans import QUERY_SPANS

async def main():
    connection = await asyncpg.connect(sys.argv[1])
    connection.add_query_logger(QUERY_SPANS)
    await connection.fetch("SELECT 1 FROM pg_type")
    with trace.get_tracer("tests").start_as_current_span("request"):
        await connection.fetch("SELECT 'secret' FROM pg_class WHERE relname = $1", "secret")
    await connection.close()

setup.configure("rinf-query")
asyncio.run(main())
"""


@pytest.fixture(scope="module")
def followed(register):
    """An update's status and its trace, once every service has had its turn."""
    name, ends = new_name(), (new_name(), new_name())
    publish(register.admin, name, networks.dataset(*networks.railway_line(*ends)))
    with Receiver() as receiver:
        terms = {"filter": {"datasets": [name]}, "channels": {"webhook": {"url": receiver.url}}}
        register.admin.post("/subscriptions", json=terms).raise_for_status()
        status = update(register.admin, name, speed_change(*ends, 60))

        def whole():
            trace = register.admin.get(f"/operations/traces/{status['trace_id']}").raise_for_status().json()
            steps = [span for span in trace["spans"] if "db.system.name" not in span["attributes"]]
            consumed = sum(span["kind"] == "consumer" for span in steps)
            return consumed >= 6 and any(span["name"] == "deliver webhook" for span in steps) and trace

        return status, wait_until(whole, what="the whole trace")


def test_one_trace_leads_from_the_request_through_every_service_to_the_webhook(register, followed):
    status, trace = followed
    first, *later = trace["spans"]
    assert {span["service"] for span in trace["spans"]} == EVERY_SERVICE
    seen = {first["id"]}
    for span in later:
        assert span["parent"] in seen, span
        seen.add(span["id"])
    consumers = [span["attributes"] for span in later if span["kind"] == "consumer"]
    assert {(each["messaging.system"], each["rinf.submission.id"]) for each in consumers} == {
        ("kafka", status["id"])
    }
    querying = {span["service"] for span in later if "db.query.summary" in span["attributes"]}
    assert querying == EVERY_SERVICE - {"gateway"}
    assert status["trace_id"] in register.logs("validation")


def test_a_trace_is_listed_and_found_by_its_submission(register, followed):
    status, trace = followed
    listed = {each["id"]: each for each in register.admin.get("/operations/traces").json()["items"]}
    assert listed[trace["id"]]["submission"] == status["id"]
    assert listed[trace["id"]]["name"] == "POST /api/v1/datasets/{name}/updates"
    env = {"RINF_URL": register.url, "RINF_TOKEN": register.token}
    printed = CliRunner().invoke(app, ["status", "--trace", status["id"]], env=env).stdout
    assert trace["id"] in printed
    assert "deliver webhook" in printed
    assert register.admin.get(f"/operations/traces/{'1' * 32}").status_code == 404
    assert register.admin.get("/operations/traces/yesterday").status_code == 422


def export(register, **settings):
    with Receiver(200) as collector:
        env = {"OTEL_EXPORTER_OTLP_TRACES_ENDPOINT": collector.url, "no_proxy": "127.0.0.1", **settings}
        command = [sys.executable, "-c", QUERYING, register.database_url]
        done = subprocess.run(command, env=os.environ | env, capture_output=True, check=True)
    return b"".join(post.body for post in collector.posts), done.stderr


def test_a_collector_gets_the_queries_within_a_trace_and_none_of_their_values(register):
    exported, _ = export(register)
    [resource] = ExportTraceServiceRequest.FromString(exported).resource_spans
    spans = {span.name: span for scope in resource.scope_spans for span in scope.spans}
    assert spans.keys() == {"request", "SELECT pg_class"}
    assert spans["SELECT pg_class"].parent_span_id == spans["request"].span_id
    assert b"secret" not in exported


def test_the_standard_sampler_setting_is_obeyed(register):
    assert export(register, OTEL_TRACES_SAMPLER="always_off") == (b"", b"")


def test_another_protocol_is_refused_with_the_mend(register):
    exported, log = export(register, OTEL_EXPORTER_OTLP_PROTOCOL="grpc")
    assert not exported
    assert "http/protobuf" in json.loads(log)["message"]
