"""`python -m tests.fuzz`."""

import asyncio
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from rinf_chassis.memory import MemoryBudget
from rinf_chassis.workers import Workers
from tests.fuzz import campaign
from tests.fuzz.readers import READERS, reader_named

_MEMORY_BYTES = 1024 * 1024 * 1024


def main(
    readers: Annotated[
        list[str] | None, typer.Argument(help=f"Any of {', '.join(READERS)}. By default all.")
    ] = None,
    seconds: Annotated[float, typer.Option(min=0, help="The processor time for each reader.")] = 60,
    seed: Annotated[int, typer.Option(help="Decides the inputs.")] = 1,
    folder: Annotated[Path, typer.Option(help="Where findings are kept.")] = Path("fuzz-findings"),
    replay: Annotated[Path | None, typer.Option(exists=True, help="Read this one input instead.")] = None,
):
    """Feed faulty files to the readers. Anything but a result or a clear refusal is a finding."""
    if unknown := set(readers or ()) - set(READERS):
        raise typer.BadParameter(f"There is no reader {min(unknown)}. Choose from {', '.join(READERS)}.")
    if replay:
        READERS[readers[0] if readers else replay.name.rpartition("-")[0]].read(replay.read_bytes())
    elif asyncio.run(_fuzz(readers or READERS, seconds, seed, folder)):
        raise typer.Exit(1)


async def _fuzz(names, seconds, seed, folder):
    findings = []
    async with Workers(1, preload=campaign.__name__, budget=MemoryBudget(_MEMORY_BYTES)) as workers:
        for name in names:
            run = campaign.Campaign(name, seed, folder)
            await run.run(workers, partial(reader_named, name), seconds)
            counts = ", ".join(f"{run.outcomes[each]:,} {each}" for each in ("read", "refused", "failed"))
            print(f"{name}: {run.outcomes.total():,} inputs; {counts}", flush=True)
            for file in run.findings:
                print(f"  {file}: {file.read_text().splitlines()[0]}", flush=True)
            findings += run.findings
    return findings


if __name__ == "__main__":
    typer.run(main)
