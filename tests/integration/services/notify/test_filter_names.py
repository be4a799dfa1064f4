"""A subscription against the names and the saved routes that a running register has."""

from tests.harness.accounts import account
from tests.harness.builders.triangle import Triangle
from tests.harness.networks import dataset, point, railway_line, section
from tests.harness.submitting import new_name, publish, speed_change, update
from tests.harness.waiting import wait_until


def test_a_name_is_resolved_and_what_is_missing_is_warned_of_until_it_exists(register):
    client, name = account(register, "railway_undertaking").client, new_name()
    a, b, c, d, line = (new_name() for _ in range(5))

    def subscribe(path="/subscriptions", **filter):
        return client.post(path, json={"filter": filter}).json()

    early = subscribe(datasets=[name], lines=[line.lower()], managers=["99"], points=[b.lower()])
    assert f"no dataset '{name}' yet" in early["warnings"][0]
    twins = point(c, f"Twin {a}", line="2"), point(d, f"Twin {a}", line="2"), section(c, d, line="2")
    publish(register.admin, name, dataset(*railway_line(a, b, line=line), *twins))
    assert [each["warnings"] for each in client.get("/subscriptions").json()["items"]] == [[]]

    named = subscribe(datasets=[name.swapcase()], sections=[{"start": f"station  {b}", "end": a}])
    assert (named["filter"]["datasets"], named["warnings"]) == ([name], [])
    assert [each["id"] for each in subscribe(points=[f"Twin {a}"])["candidates"]] == sorted([c, d])
    assert "at once" in subscribe("/subscriptions/preview", points=[c], lines=[line])["warnings"][0]
    path = f"/subscriptions/{subscribe(points=[f'Station {a}'])['id']}"
    assert client.get(path).json()["filter"]["points"] == [a]

    update(register.admin, name, speed_change(a, b, 60, line=line))

    def alerted():
        return [
            each["subscription"] for each in client.get("/alerts").json()["items"] if each["version"] == 2
        ]

    wait_until(lambda: len(alerted()) == 3)
    assert named["id"] in alerted()
    assert client.patch(path, json={"filter": {"lines": [line[:-1]]}}).json()["warnings"] == [
        f"No point or section is on a line '{line[:-1]}' yet. Did you mean {line}?"
    ]
    assert client.get(path).json()["warnings"]


def test_a_deleted_route_leaves_its_subscriptions_and_takes_those_with_no_other(register):
    net = Triangle(register)
    gone, stays = net.saved["id"], net.post("/saved-routes", **{"from": net.a, "to": net.b})["id"]
    both = net.post("/subscriptions", filter={"saved_routes": [gone, stays]})["id"]
    alone = net.post("/subscriptions", filter={"saved_routes": [gone], "datasets": [net.name]})["id"]
    net.post("/subscriptions", topic="route_verdicts", filter={"saved_routes": [gone]})

    net.client.delete(net.path).raise_for_status()

    assert net.client.get(f"/subscriptions/{alone}").status_code == 404
    [left] = net.client.get("/subscriptions").json()["items"]
    assert (left["id"], left["filter"]["saved_routes"]) == (both, [stays])
