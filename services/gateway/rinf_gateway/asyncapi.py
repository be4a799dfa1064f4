"""The AsyncAPI document of the topics, from the events' own models."""

from functools import cache
from importlib.metadata import version
from inspect import getdoc
from typing import Any

import msgspec
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from rinf_contracts.events import TOPIC_EVENTS, Envelope, EventData, Topic
from rinf_contracts.network import Part
from rinf_contracts.records import Record

_SCHEMA = "#/components/schemas/"
# None is required: a consumer needs only the value, and older records lack some.
_HEADERS = {
    "content-type": "The media type of the value.",
    "rinf-partitions": "The number of partitions among which the key was placed. The topic may have more.",
    "traceparent": "The W3C trace context, as in the envelope.",
    "tracestate": "The W3C trace state, as in the envelope.",
}


@cache
def asyncapi_document() -> dict[str, Any]:
    events = list(dict.fromkeys(event for events in TOPIC_EVENTS.values() for event in events))
    described: list[type[BaseModel]] = [Envelope, *events]
    _, models = models_json_schema(
        [(model, "serialization") for model in described], ref_template=_SCHEMA + "{model}"
    )
    _, records = msgspec.json.schema_components([Record, Part], ref_template=_SCHEMA + "{name}")
    return {
        "asyncapi": "3.0.0",
        "info": {
            "title": "RINF register events",
            "version": version("rinf-register"),
            "description": "CloudEvents in structured JSON mode. Topics are never compacted and never expire.",
        },
        "defaultContentType": "application/cloudevents+json",
        "channels": {topic.value: _channel(topic) for topic in TOPIC_EVENTS},
        "operations": {
            f"send_{topic}": {"action": "send", "channel": {"$ref": f"#/channels/{topic}"}}
            for topic in TOPIC_EVENTS
        },
        "components": {
            "messages": {event.__name__: _message(event) for event in events},
            "schemas": _as_draft_07({**models["$defs"], **records}),
        },
    }


def _as_draft_07(schema: Any) -> Any:
    """Rewrite JSON Schema 2020-12, which the models give, as the Draft 07 that AsyncAPI builds on."""
    if isinstance(schema, list):
        return [_as_draft_07(each) for each in schema]
    if not isinstance(schema, dict):
        return schema
    schema = {keyword: _as_draft_07(value) for keyword, value in schema.items()}
    if "prefixItems" in schema:
        if "items" in schema:
            schema["additionalItems"] = schema["items"]
        schema["items"] = schema.pop("prefixItems")
    # OpenAPI's is an object and AsyncAPI's a string. Each alternative states its own tag anyway.
    schema.pop("discriminator", None)
    # Draft 07 ignores whatever stands beside a reference.
    if "$ref" in schema and len(schema) > 1:
        schema["allOf"] = [{"$ref": schema.pop("$ref")}, *schema.get("allOf", [])]
    return schema


def _channel(topic: Topic) -> dict[str, Any]:
    names = [event.__name__ for event in TOPIC_EVENTS[topic]]
    return {
        "address": f"rinf.{topic}",
        "messages": {name: {"$ref": f"#/components/messages/{name}"} for name in names},
    }


def _message(event: type[EventData]) -> dict[str, Any]:
    own = {
        "type": "object",
        "required": ["data"],
        "properties": {"type": {"const": event.event_type}, "data": {"$ref": _SCHEMA + event.__name__}},
    }
    return {
        "name": event.event_type,
        "summary": getdoc(event),
        "headers": {
            "type": "object",
            "properties": {name: {"type": "string", "description": text} for name, text in _HEADERS.items()},
        },
        "payload": {"allOf": [{"$ref": _SCHEMA + "Envelope"}, own]},
        "bindings": {"kafka": {"key": {"type": "string", "description": "The event's subject."}}},
    }
