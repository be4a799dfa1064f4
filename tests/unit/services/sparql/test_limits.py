"""Runaway queries, in real processes."""

import asyncio

import psutil
import pytest
from pyoxigraph import Store

from rinf_chassis.http.problems import Problem
from rinf_sparql.messages import QueryRequest
from rinf_sparql.queries.runner_pool import QueryLimits, RunnerPool
from tests.harness.waiting import async_wait_until

PRODUCT = " ".join(f"VALUES ?{name} {{ {' '.join(map(str, range(100)))} }}" for name in "abcdef")
DOUBLING = " ".join(f"BIND(CONCAT(?v{n}, ?v{n}) AS ?v{n + 1})" for n in range(40))


def query_processes():
    def is_runner(child):
        try:
            return "rinf_sparql.queries.runner" in child.cmdline()
        except psutil.Error:
            return False

    return list(filter(is_runner, psutil.Process().children()))


def run_query(runners, folder, text, name):
    return runners.run(
        folder / "store", QueryRequest(text, "urn:base", [], [], "text/csv", None), folder / name
    )


@pytest.mark.parametrize(
    ("query", "seconds", "kind"),
    [
        (f"SELECT (COUNT(*) AS ?n) {{ {PRODUCT} }}", 1, "query-time-limit"),
        (f"SELECT (STRLEN(?v40) AS ?n) {{ BIND(STR(RAND()) AS ?v0) {DOUBLING} }}", 120, "query-memory-limit"),
        (f"SELECT * {{ {PRODUCT} }}", 120, "query-result-limit"),
        ("ASK " + "{" * 50_000 + "}" * 50_000, 120, "query-too-deep"),
    ],
    ids=["time", "memory", "result", "depth"],
)
async def test_a_runaway_query_is_stopped_and_another_is_answered(tmp_path, query, seconds, kind):
    Store(tmp_path / "store").flush()

    async with RunnerPool(
        QueryLimits(seconds=seconds, memory_mib=200, result_mib=1), total_memory_mib=1024
    ) as runners:
        with pytest.raises(Problem) as stopped:
            await run_query(runners, tmp_path, query, "runaway")
        assert stopped.value.kind == kind
        await async_wait_until(lambda: not query_processes())
        runners.limits.seconds = 120
        await run_query(runners, tmp_path, "SELECT (1 + 1 AS ?n) {}", "other")
    assert (tmp_path / "other").read_text().split() == ["n", "2"]


async def test_the_largest_query_is_stopped_when_all_together_take_too_much_memory(tmp_path):
    Store(tmp_path / "store").flush()
    async with RunnerPool(
        QueryLimits(seconds=120, memory_mib=1024, result_mib=1), total_memory_mib=200
    ) as runners:
        lean, growing = [
            asyncio.create_task(run_query(runners, tmp_path, text, name))
            for name, text in (
                ("lean", f"SELECT (COUNT(*) AS ?n) {{ {PRODUCT} }}"),
                ("growing", f"SELECT * {{ {PRODUCT} }} ORDER BY ?a"),
            )
        ]
        with pytest.raises(Problem) as stopped:
            await growing
        assert (stopped.value.status, stopped.value.kind, lean.done()) == (503, "too-many-queries", False)
        lean.cancel()
        await async_wait_until(lambda: not query_processes())
