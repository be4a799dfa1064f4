"""Feeds mutated files to one reader in a worker process, and keeps those that crash it, stall it or bloat it."""

import asyncio
import hashlib
import os
import signal
import time
import traceback
from collections import Counter, deque
from dataclasses import dataclass, field
from functools import partial
from itertools import count
from pathlib import Path
from random import Random

from rinf_chassis.memory import MemoryLimitError
from rinf_chassis.workers import WorkerDiedError
from tests.fuzz.mutations import mutate, pack
from tests.fuzz.readers import REFUSALS
from tests.harness.paths import ROOT

MAX_SECONDS = 2
"""The processor time for one input, which has under 1 MB."""
_MAX_NATIVE_SECONDS = 20
"""Python's signal handlers do not run within native code, so the parent watches too."""
_MAX_PARENT_BYTES = 100_000


class _Timeout(BaseException):
    pass


@dataclass
class Campaign:
    name: str
    seed: int
    folder: Path
    outcomes: Counter = field(default_factory=Counter)

    @property
    def findings(self):
        """The files that describe a finding. The input lies beside each."""
        return sorted(self.folder.glob(f"{self.name}-*.txt"))

    async def run(self, workers, reader, seconds):
        """Fuzz for about this much processor time. `reader` is called in the worker, and returns the reader."""
        self.folder.mkdir(parents=True, exist_ok=True)
        for batch in count():
            if seconds <= 0:
                return
            share = min(seconds, 15)
            try:
                self.outcomes += await _run_within(workers, partial(self._fuzz, reader, batch, share), share)
            except (WorkerDiedError, MemoryLimitError, TimeoutError) as error:
                self._keep(type(error).__name__, self._current.read_bytes(), repr(error.__cause__))
                self.outcomes["failed"] += 1
            finally:
                self._current.unlink(missing_ok=True)
            seconds -= share

    @property
    def _current(self):
        return self.folder / f"{self.name}.current"

    def _fuzz(self, reader, batch, seconds):
        read, samples, unpacks = reader()
        random, valid = Random(f"{self.seed} {self.name} {batch}"), samples()
        accepted, refused, outcomes = deque(valid, maxlen=200), {}, Counter()
        signal.signal(signal.SIGPROF, _time_out)
        end = _processor_seconds() + seconds
        while _processor_seconds() < end:
            (parents,) = random.choices((valid, accepted, list(refused.values()) or valid), (3, 6, 1))
            content = mutate(random, random.choice(parents), valid)
            while unpacks and random.random() < 0.1:
                content = pack(random, content)
            self._current.write_bytes(content)
            outcome, place = self._try(read, content)
            outcomes[outcome] += 1
            # Faults add up in inputs that are still read, and a new kind of refusal has reached new code.
            if outcome == "read" and len(content) < _MAX_PARENT_BYTES:
                accepted.append(content)
            elif outcome == "refused" and len(content) < _MAX_PARENT_BYTES:
                refused.setdefault(place, content)
        return outcomes

    def _try(self, read, content):
        try:
            signal.setitimer(signal.ITIMER_PROF, MAX_SECONDS)
            try:
                read(content)
            finally:
                signal.setitimer(signal.ITIMER_PROF, 0)
        except REFUSALS as error:
            return "refused", (_place(error), str(error)[:12])
        except BaseException as error:  # A panic in native code is no `Exception`.
            self._keep(f"{type(error).__name__} at {_place(error)}", content, traceback.format_exc(-12))
            return "failed", None
        return "read", None

    def _keep(self, kind, content, details):
        """Keep the shortest input of each kind of finding."""
        file = self.folder / f"{self.name}-{hashlib.sha256(kind.encode()).hexdigest()[:8]}.input"
        if not file.exists() or len(content) < file.stat().st_size:
            file.write_bytes(content)
            file.with_suffix(".txt").write_text(f"{kind}\n{details}", errors="backslashreplace")


async def _run_within(workers, job, seconds):
    deadline = workers.processor_seconds() + seconds + _MAX_NATIVE_SECONDS
    running = asyncio.create_task(workers.run(job))
    while not (await asyncio.wait([running], timeout=1))[0]:
        if workers.processor_seconds() > deadline:
            running.cancel()
            raise TimeoutError
    return running.result()


def _time_out(*_):
    raise _Timeout


def _processor_seconds():
    return time.process_time() + os.times().children_user + os.times().children_system


def _place(error):
    """Return the last line of the project's code that an error passed."""
    places = [
        f"{Path(frame.f_code.co_filename).name}:{line}"
        for frame, line in traceback.walk_tb(error.__traceback__)
        if frame.f_code.co_filename.startswith(str(ROOT)) and "/rinf_" in frame.f_code.co_filename
    ]
    return places[-1] if places else "?"
