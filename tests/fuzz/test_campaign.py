"""The fuzzer can find what it looks for."""

import pytest

from rinf_chassis.memory import MemoryBudget
from rinf_chassis.workers import Workers
from tests.fuzz import campaign, faulty_readers

pytestmark = pytest.mark.long


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("raising", "UnicodeDecodeError"),
        ("stalling", "_Timeout"),
        ("dying", "WorkerDiedError"),
        ("greedy", "MemoryLimitError"),
    ],
)
async def test_a_planted_fault_is_found_and_its_input_kept(tmp_path, name, kind):
    run = campaign.Campaign(name, 1, tmp_path)
    async with Workers(1, preload=campaign.__name__, budget=MemoryBudget(300 * 1024 * 1024)) as workers:
        await run.run(workers, getattr(faulty_readers, name), 0.5)
    (finding,) = run.findings
    assert finding.read_text().startswith(kind)
    assert not finding.with_suffix(".input").read_bytes().isascii()
