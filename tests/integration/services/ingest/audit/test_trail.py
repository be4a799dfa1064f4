import csv
import io
import socket
from uuid import uuid4

import asyncpg
import pytest

from rinf_chassis.auth.audit import Action, record
from tests.harness.accounts import account, client_of, sql
from tests.harness.networks import dataset, railway_line
from tests.harness.submitting import accepted, new_name
from tests.harness.waiting import async_wait_until

FILE = dataset(*railway_line("XTA", "XTB"))


def trail(register, **filters):
    response = register.admin.get("/audit", params=filters)
    assert response.status_code == 200, response.text
    return response.json()["items"]


def test_what_a_manager_did_is_listed_newest_first_and_a_repeat_only_once(register):
    name = new_name()
    manager = account(register, "infrastructure_manager", datasets=[name])
    for _ in range(2):
        sent = accepted(manager.client, name, FILE, headers={"Idempotency-Key": "a"}, dry_run=True)
    accepted(manager.client, name, b"{}", to="updates")
    assert manager.client.post("/datasets/XZ/submissions", content=FILE).status_code == 403

    refusal, update, submission = entries = trail(register, user=manager.user)
    assert [each["action"] for each in entries] == ["refusal", "update", "submission"]
    assert (refusal["subject"], refusal["details"]["problem"]) == ("XZ", "forbidden")
    assert (submission["id"], submission["subject"], submission["accepted"]) == (sent, name, True)
    own = {"organisation": manager.organisation}
    assert trail(register, **own, action="update") == [update]
    assert trail(register, **own, since=update["time"], until=refusal["time"]) == [update]
    assert trail(register, **own, until=refusal["time"][:10]) == entries

    first = register.admin.get("/audit", params={**own, "limit": 2}).json()
    assert manager.client.get("/audit").status_code == 403
    second = register.admin.get(register.url + first["next"]).json()
    assert (first["total"], first["items"] + second["items"], second["next"]) == (3, entries, None)


def test_a_refusal_by_another_service_is_recorded_without_what_was_typed(register):
    assert client_of(register, "made-up").get(f"/submissions/{uuid4()}").status_code == 401
    [entry] = trail(register, action="refusal", limit=1)
    assert (entry["user"], entry["details"]["route"]) == (None, "/api/v1/submissions/{id}")


def test_the_csv_holds_no_formula_and_entries_outlast_a_name(register):
    user = account(register, "railway_undertaking")
    user.client.get("/audit")
    sql(register, "UPDATE ingest.users SET name = '=1+1' WHERE id = $1", user.user)
    text = register.admin.get("/audit", params={"user": user.user, "format": "csv"}).content.decode(
        "utf-8-sig"
    )
    assert [(row["action"], row["user_name"]) for row in csv.DictReader(io.StringIO(text))] == [
        ("refusal", "'=1+1")
    ]
    sql(register, "UPDATE ingest.users SET name = NULL WHERE id = $1", user.user)
    assert [each["user_name"] for each in trail(register, user=user.user)] == [None]


@pytest.mark.parametrize(
    "query",
    [
        "action=x",
        "user=1",
        "cursor=e30",
        "since=0001-01-01T00:00%2B10:00",
        "until=soon",
        "who=me",
        "subject=%00",
    ],
)
def test_a_bad_filter_is_explained(register, query):
    assert register.admin.get(f"/audit?{query}").status_code == 422


@pytest.mark.parametrize("change", ["DELETE FROM {}", "UPDATE {} SET subject = ''", "TRUNCATE {}"])
def test_the_trail_is_append_only(register, change):
    with pytest.raises(asyncpg.InsufficientPrivilegeError, match="append-only"):
        sql(register, change.format("ingest.audit_trail"))


async def test_a_503_is_not_shown_as_accepted_and_the_trail_comes_back_from_the_log(ingest, servers):
    async def send(service):
        headers = {"Idempotency-Key": "a"}
        return (
            await service.admin.post("/datasets/XT/submissions", content=FILE, headers=headers)
        ).status_code

    async def listed(service):
        items = (await service.admin.get("/audit")).json()["items"]
        return [{**each, "user_name": None, "organisation_name": None} for each in items]

    with socket.socket() as no_broker:
        no_broker.bind(("127.0.0.1", 0))
        async with ingest(kafka_bootstrap=f"127.0.0.1:{no_broker.getsockname()[1]}") as service:
            token = service.token
            assert await send(service) == 503
            assert [each["accepted"] for each in await listed(service)] == [None, False]

    async with ingest() as service:
        service.admin = service.client(token)
        assert [await send(service), await send(service)] == [202, 202]
        await record(service.pool, Action.USER_CHANGED, details={"note": "to ann@example.org \0"})
        async with service.pool.acquire() as connection:
            await connection.execute("BEGIN")
            await record(connection, Action.KEY_ROTATED)
            await connection.execute("ROLLBACK")
        entries = await listed(service)
        assert [(each["action"], each["accepted"]) for each in entries] == [
            ("user_changed", None),
            ("submission_confirmed", None),
            ("submission_unconfirmed", None),
            ("submission", True),
        ]
        assert "example.org" not in str(entries)
        await async_wait_until(lambda: service.pool.fetchval("SELECT count(*) = 0 FROM log_outbox"))

    async with ingest(database_url=servers.new_database()) as service:
        assert await async_wait_until(lambda: listed(service)) == entries


async def test_a_flood_of_anonymous_refusals_is_counted_and_hides_no_other(ingest):
    async with ingest(anonymous_refusals_per_hour=2) as service:
        for _ in range(10):
            assert (await service.client().get("/audit")).status_code == 401
        await service.client(address="192.0.2.2").get("/audit")
        items = (await service.admin.get("/audit")).json()["items"]
    assert [each["details"].get("unrecorded_before") for each in items] == [8, None, None]
