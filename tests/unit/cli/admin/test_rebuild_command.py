from tests.harness.commands import run_rinf


def test_without_servers_the_command_says_how_to_name_them(tmp_path):
    run = run_rinf("rebuild", "--data-dir", tmp_path, env={})
    assert run.returncode == 2
    assert "--data-dir, or set RINF_KAFKA_BOOTSTRAP and RINF_DATABASE_URL" in run.stderr
