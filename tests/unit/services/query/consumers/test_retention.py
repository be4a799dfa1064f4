from tests.harness.commands import run_rinf


def test_the_period_cannot_be_lowered():
    env = {
        "RINF_KAFKA_BOOTSTRAP": "unused",
        "RINF_DATABASE_URL": "unused",
        "RINF_HISTORY_RETENTION_YEARS": "1",
    }
    result = run_rinf("serve", "history", env=env)
    assert result.returncode == 2
    assert "must be kept for 2 years" in " ".join(result.stderr.split())
