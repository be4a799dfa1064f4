from types import SimpleNamespace

import pytest

from tests.harness.networks import dataset, point, section, track
from tests.harness.submitting import new_name, publish


@pytest.fixture
def story(register):
    """Three versions: a speed falls and a point gets dates; then that point and its section go."""
    name = new_name()
    a, b, c = f"{name}A", f"{name}B", f"{name}/C"
    kept = [point(a), point(b, at=(50.085, 14.0), km=10)]
    last, slow = {"at": (50.17, 14.0), "km": 20}, section(a, b, track(speed=80))
    files = [
        dataset(*kept, point(c, **last), section(a, b), section(b, c)),
        dataset(*kept, point(c, **last, valid=("2020-01-01",)), slow, section(b, c)),
        dataset(*kept, slow),
    ]
    statuses = [publish(register.admin, name, file, allow_withdrawals=True) for file in files]
    times = [status["decided_at"] for status in statuses]
    return SimpleNamespace(name=name, a=a, b=b, c=c, files=files, statuses=statuses, times=times)
