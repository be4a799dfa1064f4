"""Figures, and the instruments that take them."""

import statistics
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
class Figure:
    what: str
    value: float
    unit: str
    target: float
    basis: str = ""
    at_least: bool = False

    @property
    def is_met(self) -> bool:
        return self.value >= self.target if self.at_least else self.value <= self.target

    def __str__(self) -> str:
        bound = "at least" if self.at_least else "at most"
        verdict = "met" if self.is_met else "MISSED"
        return (
            f"{self.what}: {self.value:,.2f} {self.unit} ({bound} {self.target:g}: {verdict}). {self.basis}"
        )


def seconds(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def p95(samples: Sequence[float]) -> float:
    return statistics.quantiles(samples, n=20, method="inclusive")[-1]


def bare_lxml_pass(archive: Path) -> float:
    """The seconds that lxml takes to stream the zipped file and read every attribute."""

    def read() -> None:
        with zipfile.ZipFile(archive) as packed, packed.open(packed.namelist()[0]) as file:
            for _, element in etree.iterparse(file):
                element.items()
                element.clear()

    return seconds(read)


@contextmanager
def python_memory(root_pid: int) -> Iterator[dict[int, float]]:
    """The peak resident megabytes of each Python process under `root_pid`, sampled five times a second."""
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
    """Linux keeps a high-water mark, which catches what falls between two samples."""
    status = Path(f"/proc/{process.pid}/status")
    if status.exists():
        for line in status.read_text().splitlines():
            if line.startswith("VmHWM:"):
                return int(line.split()[1]) * 1024
    return int(process.memory_info().rss)
