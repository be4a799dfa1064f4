"""One run: load, faults, quiet, checks."""

import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass

from tests.e2e.faults import checks
from tests.e2e.faults.injecting import Injector
from tests.e2e.faults.load import PATIENCE, Load
from tests.harness.receivers import Receiver
from tests.harness.waiting import wait_until

_LEAST_ACKNOWLEDGED_PER_FAULT = 1


@dataclass(frozen=True)
class Report:
    faults: Counter
    figures: dict[str, int]
    violations: list[str]

    def __str__(self):
        counts = {**dict(sorted(self.faults.items())), "faults": self.faults.total(), **self.figures}
        lines = [f"{count:>7}  {name}" for name, count in counts.items()]
        verdict = f"FAILED with {len(self.violations)} violations" if self.violations else "Survived"
        return "\n".join([*lines, *self.violations[:40], verdict])


def run_trial(installation, faults, *, seed, pause=1.5, at_once=4, rebuild=True, say=print):
    load = Load(installation.clients, seed)
    injector = Injector(installation, load)
    with Receiver() as receiver:
        wish = {
            "filter": {"datasets": list(load.acknowledged)},
            "channels": {"webhook": {"url": receiver.url}},
        }
        installation.clients[0].post("/subscriptions", json=wish).raise_for_status()
        with load:
            wait_until(lambda: all(map(load.read, load.acknowledged)), PATIENCE, what="the first versions")
            before, began = load.total, time.monotonic()
            struck, overlapping = _inject(injector, load, faults, pause, at_once, say)
            during, seconds = load.total - before, time.monotonic() - began
        violations = list(_settle(load, receiver))
    if during < _LEAST_ACKNOWLEDGED_PER_FAULT * len(faults):
        violations.append(
            f"load: {during} submissions acknowledged among {len(faults)} faults prove too little"
        )
    violations += checks.decided_once_on_the_log(installation, load)
    violations += checks.decided_in_the_api(load)
    violations += checks.alerted(load, receiver.posts)
    violations += checks.held_by_sparql(installation, load)
    violations += checks.still_running(installation)
    if installation.is_cluster:
        violations += checks.replicated(installation)
    if rebuild:
        violations += checks.equal_to_a_rebuild(installation)
    alerts = len({post.alert["id"] for post in receiver.posts})
    figures = {
        "faults begun during another": overlapping,
        "seconds of faults": round(seconds),
        "submissions acknowledged": load.total,
        "submissions acknowledged during the faults": during,
        "submissions acknowledged with a broker dead": injector.acknowledged_without_a_broker,
        "servers stopped by a full disk": injector.stopped_by_a_full_disk,
        "requests sent again": load.repeated_requests,
        "reads checked": load.reads,
        "reads with a broker dead": injector.reads_without_kafka,
        "alerts": alerts,
        "alerts delivered again": len(receiver.posts) - alerts,
    }
    return Report(struck, figures, violations + load.violations)


def _inject(injector, load, faults, pause, at_once, say):
    struck, overlapping, running, said = [], 0, [], set()
    slots, given_up = threading.Semaphore(at_once), threading.Event()

    def strike(number, fault):
        began = time.monotonic()
        try:
            injector.inject(fault)
            struck.append(fault.kind)
            took = time.monotonic() - began
            say(f"{number:>4} {fault.kind} {fault.target}: {took:.1f} s, {load.total} acknowledged so far")
            for violation in set(load.violations) - said:
                said.add(violation)
                say(f"     VIOLATION {violation}")
        except Exception as error:
            load.violations.append(f"recovery: fault {number}, {fault.kind} {fault.target}: {error!r}")
            given_up.set()
        finally:
            slots.release()

    before = load.total
    with ThreadPoolExecutor(at_once) as threads:
        for number, fault in enumerate(faults, 1):
            slots.acquire()
            _let_the_load_reach(load, before + _LEAST_ACKNOWLEDGED_PER_FAULT * number)
            if given_up.wait(2 * pause * fault.seed):
                break
            overlapping += not all(each.done() for each in running)
            running.append(threads.submit(strike, number, fault))
    return Counter(struck), overlapping


def _let_the_load_reach(load, total):
    """On a slow machine, outages could follow each other with nothing submitted in between."""
    with suppress(AssertionError):
        wait_until(lambda: load.total >= total, 30)


def _settle(load, receiver):
    """Each dataset is handled in order, so a consumer that shows a last file is done with the rest."""
    for name in load.acknowledged:
        load.submit_next(name, "file")
    last = {name: acknowledged[-1].id for name, acknowledged in load.acknowledged.items()}

    def has_arrived(name, id):
        time.sleep(0.2)
        return (
            any(id.encode() in post.body for post in receiver.posts)
            and load.get(f"/submissions/{id}/file")
            and id in getattr(load.get(f"/datasets/{name}/versions", limit=1), "text", "")
            and load.get(f"/submissions/{id}/changes")
            and id in getattr(load.get(f"/datasets/{name}"), "text", "")
        )

    try:
        wait_until(lambda: all(has_arrived(*each) for each in last.items()), PATIENCE, what="the last files")
    except AssertionError as error:
        yield f"recovery: {error}"
