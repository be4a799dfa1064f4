"""A short run of the fault suite, and the proof that it can fail."""

import shutil

import pytest

from tests.e2e.faults.installation import Installation
from tests.e2e.faults.plan import KINDS, WITH_FULL_DISKS, Fault, plan
from tests.e2e.faults.trial import run_trial


@pytest.fixture(scope="module")
def installation(tmp_path_factory):
    with Installation(tmp_path_factory.mktemp("faults")) as running:
        yield running
    for server in (running.postgres, *running.brokers):
        shutil.rmtree(server.folder / "data")


def test_a_seed_decides_the_faults():
    assert plan(200, seed=1) == plan(200, seed=1) != plan(200, seed=2)


def test_a_long_run_hits_every_target_in_every_way():
    possible = {(kind, target) for kind, (_, targets) in WITH_FULL_DISKS.items() for target in targets}
    assert {(fault.kind, fault.target) for fault in plan(80, 1, WITH_FULL_DISKS)} == possible


@pytest.mark.long
def test_the_register_survives_one_fault_of_each_kind(installation):
    report = run_trial(installation, plan(len(KINDS), seed=1), seed=1)

    assert not report.violations, str(report)
    assert set(report.faults) == set(KINDS)
    assert report.figures["reads with a broker dead"]


@pytest.mark.long
def test_the_suite_fails_when_the_position_is_committed_apart_from_the_effect(installation):
    (validation,) = installation.instances("validation")
    validation.has_broken_commit = True
    validation.kill()
    validation.start()
    validation.has_broken_commit = False  # What the fault restarts is sound, so the loss is the kill's.

    report = run_trial(installation, [Fault("kill_in_transaction", "validation")], seed=1, rebuild=False)

    assert any("has 0 decisions on the log" in violation for violation in report.violations), str(report)
    assert {"exactly once", "in order", "status", "alerts"} <= {
        each.split(":")[0] for each in report.violations
    }
