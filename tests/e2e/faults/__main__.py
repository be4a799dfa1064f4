"""`python -m tests.e2e.faults`."""

import logging
import shutil
import signal
import tempfile
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from tests.e2e.faults.installation import Installation
from tests.e2e.faults.plan import KINDS, WITH_FULL_DISKS, plan
from tests.e2e.faults.trial import run_trial


def main(
    faults: Annotated[int, typer.Option(min=1, help="How many to inject.")] = 50,
    seed: Annotated[int, typer.Option(help="Decides the faults and the submissions.")] = 1,
    cluster: Annotated[
        bool, typer.Option("--cluster", help="Three brokers, and every service twice.")
    ] = False,
    instances: Annotated[int, typer.Option(min=1, max=4, help="Of every service.")] = 1,
    full_disks: Annotated[
        bool,
        typer.Option("--full-disks", help="Fill the disks too. It mounts file systems, so it needs root."),
    ] = False,
    pause: Annotated[float, typer.Option(min=0, help="The mean seconds between two faults.")] = 1.5,
    at_once: Annotated[int, typer.Option(min=1, help="How many faults may overlap.")] = 4,
):
    """Inject faults into a register under load, and check that it kept its guarantees."""
    logging.disable()  # The suite's own Kafka clients complain of every fault.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    folder = Path(tempfile.mkdtemp(prefix="rinf-faults-"))
    print(f"Seed {seed}. Data and logs are in {folder}, and stay there if the run fails.", flush=True)
    planned = plan(faults, seed, WITH_FULL_DISKS if full_disks else KINDS)
    with Installation(folder, cluster=cluster, instances=instances, own_disks=full_disks) as installation:
        say = partial(print, flush=True)
        report = run_trial(installation, planned, seed=seed, pause=pause, at_once=at_once, say=say)
    print(report)
    if report.violations:
        raise typer.Exit(1)
    shutil.rmtree(folder)


typer.run(main)
