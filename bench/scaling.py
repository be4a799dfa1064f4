"""A sample file of the Czech file's size, then one ten times as large, each in a fresh register."""

from collections.abc import Iterator

from bench.harness.measuring import Figure, python_memory, seconds
from bench.harness.setting import CZECH_SIZED_SAMPLE, Setting, published, zipped_sample


def measure(setting: Setting) -> Iterator[Figure]:
    (time, memory), (large_time, large_memory) = (_publish(setting, n * CZECH_SIZED_SAMPLE) for n in (1, 10))
    basis = f"{large_time:.0f} s against {time:.1f} s."
    yield Figure("A file ten times as large, time", large_time / time, "times", 12, basis)
    basis = f"{large_memory:.0f} MB against {memory:.0f} MB in the largest Python process."
    yield Figure("A file ten times as large, memory", large_memory / memory, "times", 2, basis)


def _publish(setting: Setting, points: int) -> tuple[float, float]:
    file = zipped_sample(setting.folder, points)
    with setting.register() as (register, client), python_memory(register.process.pid) as peaks:
        time = seconds(lambda: published(client.submit(file, "XA")))
    return time, max(peaks.values())
