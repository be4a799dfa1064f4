"""Whatever validation decides, every consumer takes it and every reader can read it."""

import json
from datetime import UTC, datetime
from random import Random
from urllib.parse import quote

import pytest

from rinf_contracts.rights import Role
from rinf_query.api.maps.features.topology.layers import TOPOLOGY_LAYERS
from tests.harness.accounts import account, sql
from tests.harness.builders.odd_network import TINY, OddNetwork, varied
from tests.harness.builders.restricted_line import TERMS, RestrictedLine, decided
from tests.harness.networks import dataset, point, railway_line, section
from tests.harness.submitting import accepted, findings, new_name, publish, speed_change, submit, update
from tests.harness.waiting import wait_until
from tests.integration.services.consumers.unlimited_validation import decide_without_limits
from tests.integration.services.sparql.client import assert_equals_export, await_versions

SEEDS = (0, *(pytest.param(seed, marks=pytest.mark.long) for seed in range(1, 22)))
SCHEMAS = ("projection", "history", "undertakings", "notify")
COLLECTIONS = ("operational-points", "sections", "tracks", "platforms", "sidings", "tunnels")
LETTERS = "".join(map(chr, range(ord("0"), ord("z"))))


class Railway:
    """A dataset with its manager, and an undertaking that follows all its changes."""

    def __init__(self, register):
        self.register, self.name = register, new_name()
        self.manager = account(register, Role.INFRASTRUCTURE_MANAGER, datasets=[self.name])
        self.client, self.path = self.manager.client, f"/datasets/{self.name}"
        self.undertaking = account(register, Role.RAILWAY_UNDERTAKING).client
        self.post("/subscriptions", filter={"datasets": [self.name]})
        self.post("/subscriptions", filter={"datasets": [self.name], "area": [0, 0, 14, 50]})

    def post(self, path, **body):
        return self.undertaking.post(path, json=body).raise_for_status().json()

    def await_consumers(self, ids):
        """Until each consumer of decisions, but for the SPARQL store, has applied the decisions on these."""
        events = [f"{id}-decision" for id in ids]
        for schema in SCHEMAS:
            query = (
                f"SELECT count(DISTINCT event_id) FROM {schema}.log_applied_events WHERE event_id = ANY($1)"
            )
            wait_until(
                lambda query=query: sql(self.register, query, events)[0][0] == len(events), what=schema
            )

    def await_check(self, route):
        idle = "claim IS NULL AND coalesce(due_at > now() + interval '11 s', true)"
        query = f"SELECT true FROM undertakings.saved_routes WHERE id = $1 AND {idle}"
        wait_until(lambda: sql(self.register, query, route["id"]), what="the check of the saved route")

    def without_limits(self, file, *updates):
        decisions = decide_without_limits(self.register, self.manager, self.name, file, *updates)
        assert decisions[0].status == "published"
        return [str(each.submission.id) for each in decisions]


@pytest.fixture
def railway(register):
    return Railway(register)


def reads(railway, network, ids, thorough):
    """The path and query of each read that shows the dataset."""
    path, own, section = railway.path, {"dataset": railway.name}, network.sections[2]
    ends = {"from": network.points[0], "to": network.points[-1]}
    yield from ((f"/operational-points/{quote(id, safe='')}", own) for id in network.points[1:3])
    yield from ((f"/sections/{page}", own | section) for page in ("lookup", "timeline"))
    yield from ((f"/{collection}", own) for collection in COLLECTIONS)
    yield "/operational-points", own | {"line": "1", "km_from": 0, "bbox": "-180,-90,180,90", "q": "x"}
    yield from ((f"{path}/export", {"format": format}) for format in ("xml", "json"))
    yield from ((f"{path}/{page}", {}) for page in ("findings", "versions", "speed-restrictions"))
    yield from (("/tiles/0/0/0.mvt", own), ("/routes", ends))
    for query in ({"bbox": "0,0,14,50"}, {"q": "x"}, {"linear_element": network.linear_elements[0]}):
        yield "/topology", own | query
    for kind, id in zip(
        ("linear_element", "switch", "kilometre_post", "linear_element"), network.linear_elements, strict=True
    ):
        yield from ((f"/topology/{page}", own | {"kind": kind, "id": id}) for page in ("lookup", "timeline"))
    for each in TOPOLOGY_LAYERS:
        yield f"/ogc/collections/{each}/items", own | {"datetime": "../..", "bbox": "0,0,14,50"}
    yield from (("/ogc/collections", own), ("/changes", own | {"topology": True}))
    if not thorough:
        return
    for id in ids:
        yield from ((f"/submissions/{id}/{page}", {}) for page in ("findings", "changes"))
    for day in ("0001-01-01", "9999-12-31"):
        yield from (("/routes", ends | {"on": day}), (f"{path}/quality", {"on": day}))
    yield "/operational-points", own | {"known_at": datetime.now(UTC).isoformat()}
    for format in ("csv", "xlsx"):
        yield from ((page, {"format": format}) for page in (f"{path}/findings", f"{path}/template"))
        yield "/tracks", own | {"format": format}
    yield from (
        (f"/ogc/collections/{each}/items", own) for each in ("operational-points", "sections", "tunnels")
    )
    yield from ((f"{path}/{page}", {}) for page in ("quality", "documents", "network-statement"))
    yield from (
        ("/tiles", own),
        ("/tiles/legend", own),
        ("/tiles/10/551/347.mvt", own),
        ("/route-book", ends),
    )
    yield from (
        ("/suggestions", own | {"q": "x"}),
        ("/changes", own),
        (f"{path}/changes", {"from_version": 1}),
    )
    yield f"{path}/layouts/odd/check", {}


@pytest.mark.parametrize("seed", SEEDS)
def test_generated_submissions_pass_every_consumer_with_and_without_the_limits(railway, seed, request):
    client, name, network = railway.client, railway.name, OddNetwork(seed, new_name(), new_name())
    thorough = request.node.get_closest_marker("long") is not None
    publish(client, name, network.plain_dataset())
    vehicle = railway.post("/vehicles", track_gauges=[1435])["id"]
    ends = {"from": network.points[0], "to": network.points[-1]}
    route = railway.post("/saved-routes", **ends, vehicle=vehicle)

    def assert_consumed_and_readable(ids):
        railway.await_consumers(ids)
        railway.await_check(route)
        answers = [
            client.get(f"{railway.register.url}{path}" if path.startswith("/ogc") else path, params=query)
            for path, query in reads(railway, network, ids, thorough)
        ]
        assert [(each.url.path, each.status_code) for each in answers if each.is_server_error] == []

    file = network.dataset()
    ids = [accepted(client, name, file, dry_run=True, allow_withdrawals=True)]
    ids += [publish(client, name, file, allow_withdrawals=True)["id"]]
    assert client.get(f"/submissions/{ids[-1]}/file").content == file
    ids += [accepted(client, name, network.unreadable_dataset())]
    ids += [accepted(client, name, network.update(), to="updates") for _ in range(8)]
    answers = [
        client.post(f"{railway.path}/speed-restrictions", json=network.restriction()) for _ in range(3)
    ]
    answers += [client.put(f"{railway.path}/layouts/odd", content=network.layout()) for _ in range(2)]
    assert_consumed_and_readable([*ids, *(each.raise_for_status().json()["id"] for each in answers)])

    network.oversize = True
    file = network.dataset()
    refused = submit(client, name, file, allow_withdrawals=True)
    assert {each["rule"] for each in findings(client, refused) if each["severity"] == "error"} == {
        "value-too-long"
    }
    ids = railway.without_limits(file, *(network.update() for _ in range(8)))
    assert_consumed_and_readable([refused["id"], *ids])

    renaming = {"op": "set", "point": network.points[2], "parameter": "1.2.0.0.0.1", "value": "Mended"}
    last = update(client, name, renaming)
    assert last["status"] == "published", findings(client, last)
    railway.await_consumers([last["id"]])
    await_versions(railway.register, **{name: last["version"]})
    assert_equals_export(railway.register, name)
    for alert in railway.undertaking.get("/alerts", params={"kind": "change"}).json()["items"]:
        railway.undertaking.get(f"/alerts/{alert['id']}/changes").raise_for_status()


def test_a_long_line_name_on_the_log_is_found_exactly_and_can_be_corrected(railway):
    client, name, (a, b, c) = railway.client, railway.name, (new_name() for _ in range(3))
    longest = varied(Random(1), LETTERS, 6000)
    searchable = varied(Random(1), list(map(chr, range(0x4E00, 0x5E00))), 2900)
    publish(client, name, dataset(*railway_line(a, b, c)))
    points = [point(a, "N" * 3000, line=longest), point(b, line=searchable), point(c, line=f"{searchable}2")]
    railway.await_consumers(railway.without_limits(dataset(*points, section(a, b), section(b, c))))

    def listed(**query):
        return client.get("/operational-points", params={"dataset": name, **query}).json()["items"]

    assert longest in json.dumps(client.get(f"/operational-points/{a}").json()).replace("\\\\", "\\")
    assert [each["id"] for each in listed(line=searchable, sort="kilometre")] == [b]
    alerts = railway.undertaking.get("/alerts", params={"kind": "change"}).json()["items"]
    assert max(len(line) for alert in alerts for line in alert["lines"]) == 2000
    assert update(client, name, speed_change(a, b, 120))["status"] == "published"
    location = {"point": a, "parameter": "1.2.0.0.0.6"}
    assert update(client, name, {"op": "add", **location, "value": f"{longest}2 @ 1"})["status"] == "rejected"
    assert update(client, name, {"op": "set", **location, "value": ["7 @ 1"]})["status"] == "published"
    assert [each["id"] for each in listed(line="7")] == [a]


@pytest.mark.long
def test_points_that_lie_all_but_on_one_another_are_indexed(railway):
    places = [(f"{TINY}{n:03}", f"{TINY}{n * 7 % 600:03}") for n in range(600)]
    status = publish(railway.client, railway.name, dataset(*(point(new_name(), at=at) for at in places)))
    railway.await_consumers([status["id"]])


def test_a_restriction_too_large_for_one_event_is_rejected(railway):
    client, (a, b, c) = railway.client, (new_name() for _ in range(3))
    file = dataset(*railway_line(a, b, c))
    publish(client, railway.name, file)
    railway.without_limits(file.replace(b"0099", b"9" * 600_000))

    status = decided(client, client.post(f"{railway.path}/speed-restrictions", json=TERMS))

    assert status["rejection"]["rule"] == "too-long"


def test_a_stored_restriction_too_large_to_be_sent_twice_can_be_lifted(register):
    line = RestrictedLine(register)
    decided(line.client, line.client.post(line.path, json=TERMS))
    enlarge = """
        UPDATE validation.speed_restrictions SET body = jsonb_set(body, $2, to_jsonb($3::text)) WHERE dataset = $1
    """
    sql(register, enlarge, line.name, ["spans", "0", "managers", "0"], "9" * 600_000)

    assert decided(line.client, line.client.delete(f"{line.path}/R1"))["status"] == "published"
