"""Runs `rinf` and other programs as processes of their own."""

import subprocess
import sys

RINF = (sys.executable, "-m", "rinf_cli")


def run_rinf(*arguments, env=None):
    command = [*RINF, *map(str, arguments)]
    return subprocess.run(command, env=env, capture_output=True, text=True, timeout=200, check=False)


def rebuild(register, *names):
    """Rebuild each of the named schemas from the log, and return what the command printed."""
    runs = [run_rinf("rebuild", name, env=register.env) for name in names]
    assert [run.stderr for run in runs if run.returncode] == []
    return "".join(run.stdout for run in runs)


def output_of(*command, env=None, cwd=None):
    """What any program prints. It must succeed."""
    done = subprocess.run(command, env=env, cwd=cwd, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout
