"""The document against the events that real registers have recorded, read as the Draft 07 that AsyncAPI means."""

import json

import pytest
from jsonschema import Draft7Validator

from rinf_chassis.kafka.producing.message import Message
from rinf_contracts.events import TOPIC_EVENTS, Topic
from rinf_contracts.parcels import Parcel, unpack
from rinf_gateway.asyncapi import asyncapi_document
from tests.e2e.formats.recording import FORMATS, load

COMPONENTS = asyncapi_document()["components"]
NEWEST = max(FORMATS.glob("v[0-9]*"), key=lambda folder: int(folder.name[1:]))


@pytest.fixture(scope="module")
def events():
    return [json.loads(value) for records in load(NEWEST, "log").values() for _, _, value in records]


def validator(schema):
    return Draft7Validator({"allOf": [schema], "components": COMPONENTS})


def named(schema):
    return validator({"$ref": f"#/components/schemas/{schema}"})


def test_every_kind_of_event_is_valid(events):
    payloads = {message["name"]: validator(message["payload"]) for message in COMPONENTS["messages"].values()}
    for event in events:
        payloads[event["type"]].validate(event)
        assert not payloads[event["type"]].is_valid(event | {"data": {}})
    assert len({event["type"] for event in events}) >= len(TOPIC_EVENTS)


def test_the_parts_in_a_decisions_parcel_are_valid(events):
    published = [each for each in events if each["type"] == "rinf.submission.published.v1"]
    parcels = [Parcel.model_validate_json(json.dumps(each["data"]["parcel"])) for each in published]
    records = [json.loads(line) for parcel in parcels for line in b"".join(unpack(parcel, [])).splitlines()]
    changes = [record for record in records if record["record"] == "change"]
    assert '"attributes": [["' in json.dumps(changes)
    for change in changes:
        named("ElementChange").validate(change)
        for part in change["before"] + change["after"]:
            named("Part").validate(part)


def test_an_attribute_is_exactly_a_name_and_a_value():
    attributes = [["a", "b"], ["a"], ["a", "b", "c"], ["a", 1]]
    assert [named("Entry").is_valid({"attributes": [each]}) for each in attributes] == [
        True,
        False,
        False,
        False,
    ]


def test_every_header_that_a_producer_writes_is_described():
    written = Message(Topic.SUBMISSIONS, "XF", b"", traceparent="00-a-b-01", tracestate="a=b").headers(3)
    for message in COMPONENTS["messages"].values():
        assert message["headers"]["properties"].keys() == dict(written).keys()
