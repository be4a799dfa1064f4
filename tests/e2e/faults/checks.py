"""Compares the register with the load's own record. Each check yields its violations."""

import asyncio
from collections import Counter, defaultdict
from functools import partial

import asyncpg
import httpx

from rinf_cli.admin.rebuild.registry import REBUILDABLE
from tests.e2e.faults import log
from tests.e2e.faults.load import speed_of
from tests.harness.waiting import wait_until

_TABLES = r"""
    SELECT schemaname || '.' || tablename FROM pg_tables
    WHERE schemaname = ANY($1) AND tablename NOT LIKE 'log\_%' AND tablename NOT LIKE '%migrations'
"""


def decided_once_on_the_log(installation, load):
    decisions = asyncio.run(log.decisions(installation.settings))
    for name, acknowledged in load.acknowledged.items():
        found = [
            (event["data"]["submission"]["id"], event["type"].split(".")[2], event["data"]["version"])
            for event in decisions[name]
        ]
        times = Counter(id for id, _, _ in found)
        for each in acknowledged:
            if times[each.id] != 1:
                yield f"exactly once: {each.id} of {name} has {times[each.id]} decisions on the log"
        if found != [(each.id, each.status, each.version) for each in acknowledged]:
            yield f"in order: the decisions on {name} are not those of its submissions as acknowledged"


def decided_in_the_api(load):
    for name, acknowledged in load.acknowledged.items():
        for each in acknowledged:
            response = load.get(f"/submissions/{each.id}")
            shown = response and (response.json()["status"], response.json().get("version"))
            if shown != (each.status, each.version):
                yield f"status: {each.id} of {name} shows {shown}, not {each.status, each.version}"


def alerted(load, posts):
    """Delivery is at least once, so an alert may come again, but under the same id."""
    ids = defaultdict(set)
    for post in posts:
        alert = post.alert
        ids[alert["dataset"], alert["version"], alert["submission"]] |= {
            alert["id"],
            post.headers["webhook-id"],
        }
    for name, acknowledged in load.acknowledged.items():
        due = [(name, each.version, each.id) for each in acknowledged if each.status == "published"]
        arrived = [key for key in ids if key[0] == name]
        if missing := [key[1] for key in due if key not in ids]:
            yield f"alerts: none came for the versions {missing} of {name}"
        elif arrived != due:
            yield f"alerts: those of {name} came as {[key[1] for key in arrived]}"
    for (name, version, _), given in ids.items():
        if len(given) > 1:
            yield f"alerts: version {version} of {name} came under the ids {sorted(given)}"


def held_by_sparql(installation, load):
    """Each instance has a store of its own, which must reach the last version and keep no earlier speed."""
    query = "SELECT DISTINCT ?speed { ?track era:maximumPermittedSpeed ?speed }"
    for instance in installation.instances("sparql"):
        for name, acknowledged in load.acknowledged.items():
            if not (last := max((each.version or 0 for each in acknowledged), default=0)):
                continue
            fields = {"query": query, "default-graph-uri": f"urn:rinf:dataset:{name}", "format": "csv"}
            ask = partial(httpx.get, f"{instance.url}/sparql", params=fields, timeout=60, trust_env=False)
            try:
                answer = wait_until(partial(_answer_from, ask, f"{name}={last}"), 120)
            except (AssertionError, httpx.TransportError):
                yield f"sparql: {instance.url} does not reach version {last} of {name}"
                return
            if answer.text.split()[1:] != [str(speed_of(last))]:
                yield f"sparql: version {last} of {name} has the speeds {answer.text.split()[1:]}"


def _answer_from(ask, version):
    answer = ask()
    return answer if version in answer.headers.get("RINF-Versions", "").split(", ") else None


def equal_to_a_rebuild(installation):
    before = asyncio.run(_rows(installation.postgres.url()))
    rebuild = installation.run_python("-m", "rinf_cli", "rebuild", "all")
    if rebuild.returncode:
        yield f"rebuild: {rebuild.stderr[-500:]}"
    after = asyncio.run(_rows(installation.postgres.url()))
    for table in sorted(before | after):
        live, rebuilt = before.get(table, Counter()), after.get(table, Counter())
        if live != rebuilt:
            lost, gained = (live - rebuilt).total(), (rebuilt - live).total()
            yield f"rebuild: {table} had {lost} rows that a rebuild lacks, and lacked {gained}"


def replicated(installation):
    for topic, found in asyncio.run(log.replication(installation.settings)).items():
        if found != (3, 2):
            yield f"replication: {topic} has {found[0]} replicas and a minimum ISR of {found[1]}"


def still_running(installation):
    for child in (*installation.services, *installation.brokers, installation.postgres):
        if not child.is_running:
            yield f"staying up: {child.name} {child.ending()} by itself"


async def _rows(url):
    connection = await asyncpg.connect(url)
    try:
        tables = [table for (table,) in await connection.fetch(_TABLES, list(REBUILDABLE))]
        return {
            table: Counter(
                row[0] for row in await connection.fetch(f"SELECT md5(t::text) FROM ONLY {table} t")
            )
            for table in tables
        }
    finally:
        await connection.close()
