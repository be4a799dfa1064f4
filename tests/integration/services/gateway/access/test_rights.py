"""Every route, with every kind of caller, against the table."""

import pytest

from rinf_cli.services import openapi_document
from tests.integration.services.gateway.access.table import SIGNED_IN, TABLE, shape


def filled(value, objects):
    if isinstance(value, dict):
        return {key: filled(each, objects) for key, each in value.items()}
    if isinstance(value, list):
        return [filled(each, objects) for each in value]
    return value.format_map(objects) if isinstance(value, str) else value


def status_of(client, rule, objects):
    method, path = filled(rule.request, objects).split(" ", 1)
    if path.startswith("/ogc") or path == "/sparql":  # These stand beside /api/v1.
        path = client.base_url.join(path)
    body = {"content" if isinstance(rule.body, bytes) else "json": filled(rule.body, objects)}
    with client.stream(method, path, **body) as answer:  # The body may never end.
        return answer.status_code


def statuses_for(caller, rule):
    if caller in rule.who:
        return [rule.answers] if rule.answers else range(200, 300)
    return [403, 404] if caller in SIGNED_IN else [401]


def test_the_table_lists_exactly_the_routes_of_the_document():
    documented = {
        shape(f"{method.upper()} {path.removeprefix('/api/v1')}")
        for path, methods in openapi_document()["paths"].items()
        for method in methods
    }
    assert {shape(rule.request) for rule in TABLE} == documented, (
        "Say who may, in tests/integration/services/gateway/access/table.py"
    )


@pytest.mark.parametrize("rule", TABLE, ids=lambda rule: rule.request)
def test_a_route_admits_those_who_may_and_nobody_else(objects, unthrottled, rule):
    answers = {caller: status_of(client, rule, objects) for caller, client in objects.callers.items()}
    assert not {
        caller: status for caller, status in answers.items() if status not in statuses_for(caller, rule)
    }
