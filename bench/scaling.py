"""Compares publishing a sample of the Czech file's size and one ten times as large, each in a fresh register."""

from collections.abc import Iterator

from bench.harness.environment import CZECH_SIZED_SAMPLE, Environment, require_published, write_zipped_sample
from bench.harness.measurements import Measurement, time_call, track_peak_memory


def measure(env: Environment) -> Iterator[Measurement]:
    (time, memory), (large_time, large_memory) = (_publish(env, n * CZECH_SIZED_SAMPLE) for n in (1, 10))
    note = f"{large_time:.0f} s against {time:.1f} s."
    yield Measurement("A file ten times as large, time", large_time / time, "times", 12, note)
    note = f"{large_memory:.0f} MB against {memory:.0f} MB in the largest Python process."
    yield Measurement("A file ten times as large, memory", large_memory / memory, "times", 2, note)


def _publish(env: Environment, points: int) -> tuple[float, float]:
    file = write_zipped_sample(env.folder, points)
    with env.start_register() as (register, client), track_peak_memory(register.process.pid) as peaks:
        time = time_call(lambda: require_published(client.submit(file, "XA")))
    return time, max(peaks.values())
