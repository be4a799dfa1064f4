"""Sets up tracing, and JSON logs that carry the trace id."""

import json
import logging
import os
import sys
from datetime import UTC, datetime

from opentelemetry import trace
from opentelemetry.sdk.resources import SERVICE_NAME, Resource
from opentelemetry.sdk.trace import TracerProvider
from opentelemetry.sdk.trace.export import BatchSpanProcessor
from prometheus_client import disable_created_metrics

from rinf_chassis.telemetry.recent_spans import RECENT_SPANS
from rinf_chassis.telemetry.sql_spans import QUERY_SPANS

_ENDPOINT_VARIABLES = ("OTEL_EXPORTER_OTLP_ENDPOINT", "OTEL_EXPORTER_OTLP_TRACES_ENDPOINT")
_PROTOCOL_VARIABLES = ("OTEL_EXPORTER_OTLP_TRACES_PROTOCOL", "OTEL_EXPORTER_OTLP_PROTOCOL")
_REPEAT_SECONDS = 30.0
_STANDARD_FIELDS = {*vars(logging.makeLogRecord({})), "message", "asctime", "color_message"}


def configure(service_name: str) -> None:
    """Set up tracing and logging for this process."""
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(JsonFormatter(service_name))
    handler.addFilter(_KafkaRepeatFilter())
    logging.basicConfig(level=logging.INFO, handlers=[handler], force=True)
    logging.getLogger("aiokafka").setLevel(logging.WARNING)
    disable_created_metrics()  # type: ignore[no-untyped-call]
    if not isinstance(trace.get_tracer_provider(), TracerProvider):
        trace.set_tracer_provider(_tracer_provider(service_name))


def current_trace_id() -> str | None:
    context = trace.get_current_span().get_span_context()
    return trace.format_trace_id(context.trace_id) if context.is_valid else None


class JsonFormatter(logging.Formatter):
    """Writes one JSON object a line. What a call passes as `extra` becomes fields of it."""

    def __init__(self, service_name: str) -> None:
        super().__init__()
        self._service_name = service_name

    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "service": self._service_name,
            "logger": record.name,
            "message": record.getMessage(),
        }
        if trace_id := current_trace_id():
            line["trace_id"] = trace_id
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        extra = {name: value for name, value in vars(record).items() if name not in _STANDARD_FIELDS}
        return json.dumps(line | extra, ensure_ascii=False, default=str)


class _KafkaRepeatFilter(logging.Filter):
    """Throttles aiokafka's log, which alone says why a connection failed, but repeats it ten times a second."""

    def __init__(self) -> None:
        super().__init__()
        self._last_passed: dict[tuple[str, int], float] = {}

    def filter(self, record: logging.LogRecord) -> bool:
        if not record.name.startswith("aiokafka"):
            return True
        place = (record.pathname, record.lineno)
        if record.created - self._last_passed.get(place, 0.0) < _REPEAT_SECONDS:
            return False
        self._last_passed[place] = record.created
        return True


def _tracer_provider(service_name: str) -> TracerProvider:
    name = os.environ.get("OTEL_SERVICE_NAME") or service_name
    provider = TracerProvider(resource=Resource.create({SERVICE_NAME: name}))
    provider.add_span_processor(RECENT_SPANS)
    if _is_export_wanted():
        # Protobuf is slow to import, and most runs export nothing.
        from opentelemetry.exporter.otlp.proto.http.trace_exporter import OTLPSpanExporter

        provider.add_span_processor(BatchSpanProcessor(OTLPSpanExporter()))
        QUERY_SPANS.exported = True
    return provider


def _is_export_wanted() -> bool:
    has_endpoint = any(map(os.environ.get, _ENDPOINT_VARIABLES))
    exporters = os.environ.get("OTEL_TRACES_EXPORTER") or ("otlp" if has_endpoint else "none")
    protocol = next(filter(None, map(os.environ.get, _PROTOCOL_VARIABLES)), "http/protobuf")
    if exporters == "none":
        return False
    if "otlp" in exporters.replace(",", " ").split() and protocol == "http/protobuf":
        return True
    logging.getLogger(__name__).error(
        "No traces are exported: %s over %s is not supported. Set OTEL_TRACES_EXPORTER=otlp and "
        "OTEL_EXPORTER_OTLP_PROTOCOL=http/protobuf, and use the collector's HTTP port, usually 4318.",
        exporters,
        protocol,
    )
    return False
