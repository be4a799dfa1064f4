"""The page of HTTP endpoints."""

from collections import defaultdict

from rinf_cli.services import openapi_document
from scripts.reference.markdown import code_list, page, table


def endpoints_page() -> str:
    document = openapi_document()
    rows_by_tag = defaultdict(list)
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            purpose = operation.get("description", operation["summary"]).split("\n\n")[0]
            options = [each["name"] for each in operation.get("parameters", []) if each["in"] != "path"]
            token = "yes" if operation.get("security") else ""
            row = (f"`{method.upper()} {path}`", purpose, code_list(options), token)
            rows_by_tag[operation.get("tags", ["Other"])[0]].append(row)
    return page(
        "HTTP endpoints",
        document["info"]["description"],
        "[openapi.json](openapi.json) has every option and answer, and [asyncapi.json](asyncapi.json) the events.",
        "Exports, searches, routes, documents and SPARQL queries may get 429 or 503 with `Retry-After`: see "
        "[Heavy requests](../data-users/index.md#heavy-requests).",
        *(
            f"## {tag}\n\n{table(('Endpoint', 'Does', 'Options', 'Token'), rows)}"
            for tag, rows in rows_by_tag.items()
        ),
    )
