import json
import re
from functools import reduce
from operator import getitem

import pytest
from fastapi.openapi.models import OpenAPI
from jsonschema import Draft7Validator, Draft202012Validator

from rinf_contracts.events import TOPIC_EVENTS
from scripts.reference.pages import FOLDER, PAGES


def document(name):
    return json.loads((FOLDER / name).read_text(encoding="utf-8"))


def references(node):
    if isinstance(node, dict):
        if isinstance(node.get("$ref"), str):
            yield node["$ref"]
        node = list(node.values())
    if isinstance(node, list):
        for child in node:
            yield from references(child)


def resolve(root, reference):
    assert reference.startswith("#/")
    return reduce(getitem, reference.split("/")[1:], root)


@pytest.mark.parametrize("name", PAGES)
def test_a_generated_page_is_current(name):
    is_current = (FOLDER / name).read_text(encoding="utf-8") == PAGES[name]()
    assert is_current, f"docs/reference/{name} is stale: run `make reference`"


def test_the_folder_holds_only_generated_pages():
    assert {path.name for path in FOLDER.glob("[!.]*")} == set(PAGES)


@pytest.mark.parametrize(
    ("name", "draft"), [("openapi.json", Draft202012Validator), ("asyncapi.json", Draft7Validator)]
)
def test_references_resolve_and_schemas_are_json_schema(name, draft):
    root = document(name)
    for reference in references(root):
        resolve(root, reference)
    for schema in root["components"]["schemas"].values():
        draft.check_schema(schema)


def test_each_operation_has_its_own_id_its_path_parameters_and_a_success():
    root = document("openapi.json")
    OpenAPI.model_validate(root)
    operations = [(path, each) for path, methods in root["paths"].items() for each in methods.values()]
    assert len({operation["operationId"] for _, operation in operations}) == len(operations) > 0
    for path, operation in operations:
        declared = {each["name"] for each in operation.get("parameters", []) if each["in"] == "path"}
        assert declared == set(re.findall(r"{(\w+)}", path)), path
        assert any(status[0] in "23" for status in operation["responses"]), path


def test_each_topic_is_a_channel_with_its_events_and_an_operation():
    root = document("asyncapi.json")
    assert root["asyncapi"].startswith("3.")
    assert {"title", "version"} <= set(root["info"])
    used = [resolve(root, operation["channel"]["$ref"]) for operation in root["operations"].values()]
    for topic, events in TOPIC_EVENTS.items():
        channel = root["channels"][topic]
        messages = [resolve(root, message["$ref"]) for message in channel["messages"].values()]
        assert channel in used
        assert {message["name"] for message in messages} == {event.event_type for event in events}
        for message in messages:
            Draft7Validator.check_schema(message["payload"])
