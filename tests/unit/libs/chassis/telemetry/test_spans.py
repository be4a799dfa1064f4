import pytest
from opentelemetry.sdk.trace import TracerProvider
from opentelemetry.trace import SpanKind

from rinf_chassis.telemetry.recent_spans import RecentSpans
from rinf_chassis.telemetry.sql_spans import summary


def test_reads_push_no_submission_out_and_both_rings_are_bounded():
    recent, provider = RecentSpans(submissions=20, other=20), TracerProvider()
    provider.add_span_processor(recent)
    tracer = provider.get_tracer("tests")
    for number in range(100):
        tracer.start_span(f"submission {number}", kind=SpanKind.CONSUMER).end()
    for _ in range(100):
        tracer.start_span("read", kind=SpanKind.SERVER).end()
    kept = [trace.name for trace in recent.newest("submissions", 100)]
    assert kept == [f"submission {number}" for number in range(99, 89, -1)]
    assert len(recent.newest("other", 100)) == 10


@pytest.mark.parametrize(
    ("statement", "expected"),
    [
        ("SELECT 'a FROM secret' FROM ingest.receipts FOR UPDATE OF receipts", "SELECT ingest.receipts"),
        (
            "WITH new AS (SELECT 1) INSERT INTO versions SELECT 1 ON CONFLICT DO UPDATE SET a = 1",
            "INSERT versions",
        ),
        ("SELECT * FROM unnest($1::text[])", "SELECT"),
        ("COMMIT;", "COMMIT"),
    ],
)
def test_a_statement_is_summed_up_by_its_operation_and_table(statement, expected):
    assert summary(statement) == expected
