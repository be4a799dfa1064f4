"""Submits to a running register as a manager's program would."""

import json
import secrets


def new_name():
    """For a dataset or a point that no other test uses."""
    return f"XT{secrets.token_hex(4).upper()}"


def accepted(client, name, file, *, to="submissions", headers=None, **options):
    response = client.post(f"/datasets/{name}/{to}", content=file, params=options, headers=headers)
    assert response.status_code == 202, response.text
    return response.json()["id"]


def decided(client, submission):
    status = client.get(f"/submissions/{submission}", params={"wait": 280}, timeout=300).json()
    assert status["status"] != "received"
    return status


def submit(client, name, file, **options):
    return decided(client, accepted(client, name, file, **options))


def findings(client, status):
    return client.get(f"/submissions/{status['id']}/findings", params={"limit": 10_000}).json()["items"]


def publish(client, name, file, **options):
    status = submit(client, name, file, **options)
    assert status["status"] == "published", findings(client, status)
    return status


def update(client, name, *changes, **terms):
    body = {"changes": changes, **terms} if changes else terms
    return submit(client, name, json.dumps(body).encode(), to="updates")


def speed_change(start, end, value, *, line="1", **rest):
    section = {"line": line, "start": start, "end": end}
    return {"op": "set", "section": section, "track": "1", "parameter": "1.1.1.1.2.5", "value": value, **rest}
