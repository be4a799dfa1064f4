"""Records a server span, which continues the caller's trace, and the metrics of each request.

OpenTelemetry's ASGI middleware is not used. It puts the path, the query and the client's address in every span, with
no option to leave them out, and a path may hold a secret. It also takes twice the processor time.
"""

from http import HTTPMethod
from time import perf_counter

from opentelemetry import propagate, trace
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from rinf_chassis.telemetry.metrics import REQUEST_SECONDS, REQUESTS

_tracer = trace.get_tracer(__name__)
_UNTRACED = ("/healthz", "/readyz", "/metrics", "/internal/", "/api/v1/operations/")
_METHODS = frozenset(method.value for method in HTTPMethod)


def endpoint_pattern(scope: Scope) -> str | None:
    """Return the path pattern of the matched endpoint. Unlike the path and the query, it can hold no secret."""
    return getattr(scope.get("route"), "path", None)


class Tracing:
    def __init__(self, app: ASGIApp, service: str = "") -> None:
        self._app = app
        self._service = service

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["path"].startswith(_UNTRACED):
            await self._app(scope, receive, send)
            return
        method = scope["method"] if scope["method"] in _METHODS else "_OTHER"
        parent = propagate.extract(Headers(scope=scope))
        started, response_started = perf_counter(), False
        with _tracer.start_as_current_span(method, parent, trace.SpanKind.SERVER) as span:

            async def send_and_record(message: Message) -> None:
                nonlocal response_started
                if message["type"] == "http.response.start":
                    response_started = True
                    self._record(span, scope, method, message["status"], perf_counter() - started)
                await send(message)

            try:
                await self._app(scope, receive, send_and_record)
            except Exception:
                if not response_started:
                    self._record(span, scope, method, 500, perf_counter() - started)
                raise

    def _record(self, span: trace.Span, scope: Scope, method: str, status: int, seconds: float) -> None:
        attributes: dict[str, str | int] = {
            "http.request.method": method,
            "http.response.status_code": status,
        }
        if route := endpoint_pattern(scope):
            span.update_name(f"{method} {route}")
            attributes["http.route"] = route
        span.set_attributes(attributes)
        if status >= 500:
            span.set_status(trace.StatusCode.ERROR)
        labels = self._service, method, route or "other"
        REQUESTS.labels(*labels, status).inc()
        REQUEST_SECONDS.labels(*labels).observe(seconds)
