"""A railML file's way through the register, and the layouts that are started from it."""

import gzip
import json

from typer.testing import CliRunner

from rinf_cli.main import app
from rinf_contracts.rights import Role
from tests.harness.accounts import account
from tests.harness.builders.railml import at, point, railml, tag, two_stations
from tests.harness.submitting import decided, findings, new_name, publish, submit


def test_a_railml_file_is_published_gives_a_route_and_starts_a_layout(register):
    name, a, b = new_name(), new_name(), new_name()
    manager = account(register, Role.INFRASTRUCTURE_MANAGER, datasets=[name])
    client, ends = manager.client, {"from": f"XR{a}", "to": f"XR{b}"}
    file = two_stations(tag("bufferStop", at("a1", 0), id="stop"), a=a, b=b)

    reported = [group["message"] for group in findings(client, publish(client, name, file))]
    assert "<bufferStop> is not taken. The register has no place for it." in reported
    assert submit(client, name, gzip.compress(file))["status"] == "unchanged"
    assert client.get("/routes", params=ends).json()["length_km"] == 3.7

    draft = client.get(f"/datasets/{name}/layout-draft", params=ends).json()
    assert [track["length_m"] for track in draft["layout"]["tracks"]] == [600, 400, 400, 250, 3000]
    sent = client.put(f"/datasets/{name}/layouts/main", json=draft["layout"])
    assert decided(client, sent.json()["id"])["status"] == "published"
    check = client.get(f"/datasets/{name}/layouts/main/check").json()
    assert "reference" not in {each["aspect"] for each in check["disagreements"]}

    options = ["--dataset", name, "--point", ends["from"], "--url", register.url]
    started = CliRunner().invoke(app, ["etcs", "start", *options])
    assert [track["number"] for track in json.loads(started.stdout)["tracks"]] == ["1", "2"]

    from_file = client.post("/layout-drafts", content=file, params={"point": ends["from"]}).json()
    assert [stop["id"] for stop in from_file["layout"]["buffer_stops"]] == ["stop"]
    unknown = client.get(f"/datasets/{name}/layout-draft", params={"point": "Nowhere"})
    assert (unknown.status_code, "'Nowhere'" in unknown.json()["detail"]) == (422, True)


def test_a_dataset_with_no_topology_starts_no_layout(register):
    name = new_name()
    client = account(register, Role.INFRASTRUCTURE_MANAGER, datasets=[name]).client
    publish(client, name, railml(point(name)))
    refused = client.get(f"/datasets/{name}/layout-draft")
    assert (refused.status_code, refused.json()["type"]) == (422, "urn:rinf:problem:no-topology")
    assert client.get(f"/datasets/{new_name()}/layout-draft").status_code == 404
