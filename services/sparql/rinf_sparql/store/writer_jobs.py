"""The jobs of the writer's process. The service imports this, so what is heavy is imported on first use."""

import asyncio
import os
import sys
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from rinf_sparql.settings import SparqlSettings
from rinf_sparql.store.snapshots import Origin

if TYPE_CHECKING:
    from rinf_sparql.store.writer import StoreWriter

_writer: "StoreWriter | None" = None


def write(
    folder: Path, origin: Origin, ends: Mapping[int, int], *, reset: bool, complete: bool, low_priority: bool
) -> None:
    global _writer
    if _writer is None:
        if low_priority:
            _take_lowest_priority()
        from rinf_sparql.store.writer import StoreWriter

        _writer = StoreWriter(SparqlSettings(), folder, origin, reset=reset)
    asyncio.run(_writer.catch_up(ends, complete=complete))


def _take_lowest_priority() -> None:
    os.nice(19)
    if sys.platform == "linux":
        with suppress(OSError):
            os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))
        # Linux may share the processors among sessions first, whatever the priority of their processes.
        with suppress(OSError):
            os.setsid()
            Path("/proc/self/autogroup").write_text("19")
