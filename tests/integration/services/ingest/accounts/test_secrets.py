import asyncio

from aiokafka import AIOKafkaConsumer

from tests.harness.accounts import sql
from tests.integration.services.ingest.accounts.passwords import PASSWORD, reset_code, sign_in


async def audit_records(register, *, until):
    """The audit topic's keys, headers and values, up to the record that holds `until`."""
    topic, seen = f"{register.env['RINF_TOPIC_PREFIX']}.audit", ""
    consumer = AIOKafkaConsumer(
        topic, bootstrap_servers=register.env["RINF_KAFKA_BOOTSTRAP"], auto_offset_reset="earliest"
    )
    async with asyncio.timeout(60), consumer:
        while until not in seen:
            seen += repr(await consumer.getone())
    return seen


def test_secrets_and_addresses_reach_neither_kafka_nor_the_logs(register, member):
    browser, answer = sign_in(register, member.email)
    sign_in(register, member.email, "a mistyped password")
    code = reset_code(register, member)
    register.admin.patch(f"/users/{member.user}", json={"email": f"new.{member.email}"})
    issued = member.client.post("/tokens", json={"name": "last"}).json()
    secrets = [PASSWORD.split()[0], "a mistyped password", code, member.token, issued["token"]]
    secrets += [browser.cookies["rinf_session"], answer.json()["csrf_token"]]

    written = asyncio.run(audit_records(register, until=issued["id"])) + register.logs()
    assert member.user in written
    assert [each for each in [*secrets, member.email] if each in written] == []
    tables = ("users", "tokens", "sessions", "password_resets", "audit_trail")
    stored = "".join(
        row[0] for table in tables for row in sql(register, f"SELECT t::text FROM ingest.{table} t")
    )
    assert [each for each in secrets if each in stored] == []
