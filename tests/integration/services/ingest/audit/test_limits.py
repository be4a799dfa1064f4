import pytest

from tests.harness.accounts import account, client_of
from tests.harness.waiting import async_wait_until

MEGABYTE = b" " * 1_000_000


async def test_a_made_up_token_buys_no_allowance_and_a_real_one_has_its_own(ingest):
    async with ingest(requests_per_minute=3, anonymous_requests_per_minute=2) as service:
        made_up = [await service.client(f"guess{number}").get("/audit") for number in range(3)]
        real = [await service.admin.get("/audit") for _ in range(4)]
        elsewhere = [await service.client(address=f"2001:db8::{n}").get("/audit") for n in range(3)]
        probe = await service.client().get("http://ingest/healthz")
    assert [each.status_code for each in made_up] == [401, 401, 429]
    assert [each.status_code for each in real] == [200, 200, 200, 429]
    assert [each.status_code for each in elsewhere] == [401, 401, 429]
    assert probe.status_code == 200
    assert (made_up[-1].json()["limit"], real[-1].json()["limit"]) == (2, 3)
    assert 1 <= int(real[-1].headers["Retry-After"]) <= 20


async def test_two_instances_share_one_allowance(ingest):
    async def waits_off_the_excess():
        # By its own count, an instance has a token again within 30 s.
        return int((await two.client().get("/session")).headers.get("Retry-After", 0)) > 30

    async with ingest(anonymous_requests_per_minute=2) as one, ingest(anonymous_requests_per_minute=2) as two:
        assert [(await one.client().get("/session")).status_code for _ in range(3)] == [200, 200, 429]
        # An instance hears of the others when it reports, so the first must have reported by then.
        both_taken = "SELECT true FROM token_buckets WHERE full_at > now() + interval '31 s'"
        await async_wait_until(lambda: one.pool.fetchval(both_taken))
        await async_wait_until(waits_off_the_excess, 20)
        assert (await two.client(address="192.0.2.2").get("/session")).status_code == 200


async def test_an_instance_counts_for_itself_while_the_shared_count_fails(ingest, caplog):
    async with ingest(anonymous_requests_per_minute=2) as service:
        await service.pool.execute("ALTER TABLE token_buckets RENAME TO away")
        assert (await service.client().get("/session")).status_code == 200
        await async_wait_until(lambda: "for itself" in caplog.text)
        await service.pool.execute("ALTER TABLE away RENAME TO token_buckets")
        assert [(await service.client().get("/session")).status_code for _ in range(2)] == [200, 429]
        await async_wait_until(lambda: service.pool.fetchval("SELECT count(*) FROM token_buckets"))


@pytest.mark.parametrize("connection", ["keep-alive", "close"])
@pytest.mark.parametrize("chunked", [False, True])
def test_a_client_that_sends_50_mb_through_the_gateway_gets_its_refusal(register, chunked, connection):
    undertaking = account(register, "railway_undertaking")
    for client, status in ((client_of(register), 401), (undertaking.client, 403), (register.admin, 413)):
        body = iter([MEGABYTE] * 50) if chunked else MEGABYTE * 50
        refused = client.post("/datasets/XT/updates", content=body, headers={"Connection": connection})
        assert (refused.status_code, refused.json()["status"]) == (status, status)
        assert client.get("/datasets").status_code == 200


def test_a_file_may_be_larger_than_a_json_body(register):
    sent = register.admin.post("/datasets/XT/updates?dry_run=true", content=MEGABYTE * 2 + b"{}")
    assert sent.status_code == 202
