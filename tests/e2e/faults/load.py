"""Writers and readers, and their own record of what the register told them."""

import json
import random
import re
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import count, pairwise

import httpx
from lxml import etree

from tests.harness.networks import dataset, railway_line
from tests.harness.submitting import new_name, speed_change

_DATASETS = 4
_POINTS = 5
_WRITE_PAUSE = 1.0
_READ_PAUSE = 0.15
_SHARES = {"update": 73, "file": 17, "chunked file": 3, "bad update": 5, "bad file": 2}
PATIENCE = 240


@dataclass(frozen=True)
class Acknowledged:
    id: str
    status: str
    version: int
    """The status and version that the submission must lead to."""


def speed_of(version):
    """Every section has this speed, so a reader can tell a whole version from a mixture."""
    return 10 + version % 300


class Load:
    def __init__(self, clients, seed):
        self.acknowledged = {new_name(): [] for _ in range(_DATASETS)}
        self.violations = []
        self.reads = 0
        self.repeated_requests = 0
        self._clients = clients
        self._seed = seed
        self._ending = threading.Event()
        self._threads = ThreadPoolExecutor(_DATASETS + 1)

    @property
    def total(self):
        return sum(map(len, self.acknowledged.values()))

    def __enter__(self):
        self._running = [self._threads.submit(self._write, *each) for each in enumerate(self.acknowledged)]
        self._running.append(self._threads.submit(self._read))
        return self

    def __exit__(self, *_):
        self._ending.set()
        self._threads.shutdown()
        for thread in self._running:
            thread.result()

    def get(self, path, **query):
        """The answer if it is a success, from any gateway."""
        try:
            response = random.choice(self._clients).get(path, params=query)
        except httpx.TransportError:
            return None
        if response.status_code == 500:
            self.violations.append(f"clear errors: GET {path} answered 500")
        return response if response.is_success else None

    def read(self, name, **query):
        """The version that an export shows, checked to be whole; None without an answer."""
        if not (response := self.get(f"/datasets/{name}/export", **query)):
            return None
        version = int(re.search(r"-(\d+)\.xml", response.headers["content-disposition"])[1])
        speeds = etree.fromstring(response.content).xpath("//*[@ID='IPP_MaxSpeed']/@Value")
        if speeds != [str(speed_of(version))] * (_POINTS - 1):
            self.violations.append(f"whole versions: {name} version {version} showed the speeds {speeds}")
        self.reads += 1
        return version

    def submit_next(self, name, kind, chance=random):
        """Send until acknowledged, under one idempotency key, as a manager's program should."""
        earlier = self.acknowledged[name]
        version = earlier[-1].version if earlier else 0
        route, body = _request(name, kind, speed_of(version + 1), chance)
        outcome = ("rejected", version) if kind.startswith("bad") else ("published", version + 1)
        deadline = time.monotonic() + PATIENCE
        while not (id := self._post(f"/datasets/{name}/{route}", body, key=str(len(earlier)))):
            assert time.monotonic() < deadline, f"{name} accepted nothing for {PATIENCE} s"
            self.repeated_requests += 1
            time.sleep(0.4)
        earlier.append(Acknowledged(id, *outcome))

    def _post(self, path, body, key):
        try:
            response = random.choice(self._clients).post(path, content=body, headers={"Idempotency-Key": key})
        except httpx.TransportError:
            return None
        if response.status_code == 500:
            self.violations.append(f"clear errors: POST {path} answered 500")
        assert not response.is_client_error, response.text
        return response.json()["id"] if response.status_code == 202 else None

    def _write(self, number, name):
        chance = random.Random(f"{self._seed} {number}")
        self.submit_next(name, "file")
        while not self._ending.wait(chance.uniform(0, 2 * _WRITE_PAUSE)):
            (kind,) = chance.choices(list(_SHARES), _SHARES.values())
            self.submit_next(name, kind, chance)

    def _read(self):
        newest = dict.fromkeys(self.acknowledged, 0)
        for turn in count():
            if self._ending.wait(_READ_PAUSE):
                return
            name = random.choice(list(newest))
            if turn % 4 == 0 and newest[name]:
                self.read(name, version=random.randint(1, newest[name]))
            elif version := self.read(name):
                if version < newest[name]:
                    self.violations.append(f"whole versions: {name} went from {newest[name]} to {version}")
                newest[name] = version


def _request(name, kind, speed, chance):
    points = [f"{name}{number}" for number in range(_POINTS)]
    if kind == "bad file":
        points[-1] = chance.randbytes(3000).hex()  # More than PostgreSQL can index.
    if kind.endswith("file"):
        # Noise does not compress, so the file travels in several events.
        noise = f"<!-- {chance.randbytes(600_000).hex()} -->" if kind == "chunked file" else ""
        return "submissions", dataset(*railway_line(*points, speed=speed), noise)
    if kind == "bad update":
        points.append("XTNOWHERE")
    return "updates", json.dumps({"changes": [speed_change(*ends, str(speed)) for ends in pairwise(points)]})
