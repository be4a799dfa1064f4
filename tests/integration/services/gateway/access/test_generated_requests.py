"""Schemathesis makes requests from the OpenAPI document, valid and not. None may fail the register.

The document marks what is left out. `x-endless` is an operation that streams for ever, `x-connects` one that makes
the register call an address that a user gave, and `x-long-wait` a parameter that delays the answer.
"""

import copy
import re

import pytest
import requests
import schemathesis
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis.errors import Unsatisfiable

from rinf_cli.services import openapi_document
from rinf_ingest.accounts.administrator import ADMINISTRATOR, OPERATOR
from tests.integration.services.gateway.access.table import TABLE, shape

EXAMPLES = [2, pytest.param(6, marks=pytest.mark.long)]
"""Of valid requests for each operation, and as many of invalid ones."""
ADDRESS = re.compile(r"(^|_)(url|uri|host|endpoint|webhook)s?$")
RULES = {shape(rule.request): rule for rule in TABLE}


def takes_an_address(node, schemas, seen=()):
    """A second guard, for a route whose author forgot `x-connects`."""
    if isinstance(node, list):
        return any(takes_an_address(each, schemas, seen) for each in node)
    if not isinstance(node, dict):
        return False
    if isinstance(reference := node.get("$ref"), str) and reference not in seen:
        return takes_an_address(schemas.get(reference.rpartition("/")[2]), schemas, (*seen, reference))
    names = [*node.get("properties", ()), str(node.get("name")), str(node.get("format"))]
    return any(map(ADDRESS.search, names)) or takes_an_address(list(node.values()), schemas, seen)


def bounded_document():
    document = copy.deepcopy(openapi_document())
    for methods in document["paths"].values():
        for method, operation in list(methods.items()):
            operation.pop("security", None)
            parameters = [
                each for each in operation.get("parameters", ()) if "x-long-wait" not in each["schema"]
            ]
            operation["parameters"] = parameters
            inputs = [parameters, operation.get("requestBody")]
            if {"x-endless", "x-connects"} & operation.keys() or takes_an_address(
                inputs, document["components"]["schemas"]
            ):
                del methods[method]
    return document


DOCUMENT = bounded_document()
OPERATIONS = [(method.upper(), path) for path, methods in DOCUMENT["paths"].items() for method in methods]


@pytest.fixture(scope="module")
def schema():
    return schemathesis.openapi.from_dict(DOCUMENT)


def generated(operation, mode, examples):
    cases = []

    @seed(2019_777)
    @settings(
        max_examples=examples,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(operation.as_strategy(generation_mode=mode))
    def collect(case):
        cases.append(case)

    try:
        collect()
    except (Unsatisfiable, schemathesis.core.control.SkipTest):
        assert mode == schemathesis.GenerationMode.NEGATIVE  # Some routes take nothing that could be wrong.
    return cases


def real_path_parameters(method, path, objects):
    rule = RULES[shape(f"{method} {path.removeprefix('/api/v1')}")]
    names = zip(re.findall(r"\{(\w+)\}", path), re.findall(r"\{(\w+)\}", rule.request), strict=False)
    return {name: objects[placeholder] for name, placeholder in names}


@pytest.mark.parametrize("examples", EXAMPLES)
@pytest.mark.parametrize(("method", "path"), OPERATIONS)
def test_no_generated_request_fails_the_register(
    register, schema, objects, unthrottled, method, path, examples
):
    cases = [
        case
        for mode in schemathesis.GenerationMode
        for case in generated(schema[path][method], mode, examples)
    ]
    assert cases
    with requests.Session() as session:
        session.trust_env = False
        for number, case in enumerate(cases):
            # A change is only ever made to this test's own objects, since the register is shared.
            if method != "GET" or number % 3:
                case.path_parameters = real_path_parameters(method, path, objects)
            if any(str(id) in repr(case.body) for id in (ADMINISTRATOR, OPERATOR)):
                continue
            for headers in ({}, {"Authorization": objects.admin.headers["Authorization"]}):
                answer = case.call(register.url, session, headers, allow_redirects=False, timeout=60)
                assert answer.status_code < 500, f"{answer.request.url} {case.body!r}: {answer.text}"
