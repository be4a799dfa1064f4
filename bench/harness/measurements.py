"""Measures time and memory, and formats the results."""

import statistics
import subprocess
import sys
import threading
import time
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil
from lxml import etree


@dataclass(frozen=True)
class Measurement:
    name: str
    value: float
    unit: str
    target: float
    note: str = ""
    at_least: bool = False

    @property
    def is_met(self) -> bool:
        return self.value >= self.target if self.at_least else self.value <= self.target

    def __str__(self) -> str:
        bound = "at least" if self.at_least else "at most"
        verdict = "met" if self.is_met else "MISSED"
        return f"{self.name}: {self.value:,.2f} {self.unit} ({bound} {self.target:g}: {verdict}). {self.note}"


def time_call(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def p95(samples: Sequence[float]) -> float:
    return statistics.quantiles(samples, n=20, method="inclusive")[-1]


def summarise_latency(name: str, times_ms: Sequence[float], target_ms: float, detail: str) -> Measurement:
    note = f"Median {statistics.median(times_ms):.0f} ms, {detail}."
    return Measurement(name, p95(times_ms), "ms", target_ms, note)


def summarise_ratio(
    name: str, times: Sequence[float], baselines: Sequence[float], target: float
) -> Measurement:
    taken, baseline = statistics.median(times), statistics.median(baselines)
    note = f"{taken:.2f} s against {baseline:.2f} s, medians of {len(times)}."
    return Measurement(name, taken / baseline, "x baseline", target, note)


def time_validate(file: Path, *flags: str) -> float:
    command = [sys.executable, "-m", "rinf_cli", "validate", str(file), *flags]
    return time_call(lambda: subprocess.run(command, check=True, stdout=subprocess.DEVNULL))


def time_baseline(archive: Path) -> float:
    """Return the baseline: the seconds that lxml takes to stream the zipped file and read every attribute."""

    def read() -> None:
        with zipfile.ZipFile(archive) as packed, packed.open(packed.namelist()[0]) as file:
            for _, element in etree.iterparse(file):
                element.items()
                element.clear()

    return time_call(read)


@contextmanager
def track_peak_memory(root_pid: int) -> Iterator[dict[int, float]]:
    """Track the peak resident megabytes of each Python process under `root_pid`, sampling five times a second."""
    peaks: dict[int, float] = {}
    done = threading.Event()

    def sample() -> None:
        root = psutil.Process(root_pid)
        while not done.wait(0.2):
            for process in (root, *root.children(recursive=True)):
                with suppress(psutil.Error, OSError):
                    if process.name().startswith(("python", "rinf")):
                        peaks[process.pid] = max(peaks.get(process.pid, 0), _peak_bytes(process) / 1e6)

    sampler = threading.Thread(target=sample)
    sampler.start()
    try:
        yield peaks
    finally:
        done.set()
        sampler.join()


def _peak_bytes(process: psutil.Process) -> int:
    """Return the resident size: on Linux its high-water mark, which catches peaks between two samples."""
    status = Path(f"/proc/{process.pid}/status")
    if status.exists():
        for line in status.read_text().splitlines():
            if line.startswith("VmHWM:"):
                return int(line.split()[1]) * 1024
    return int(process.memory_info().rss)
