"""Random weeks: whatever dates the releases bring, each day has the speed of the last update that was meant for it."""

from datetime import date, timedelta
from random import Random

import pytest

from tests.harness.in_memory.merging import MergingNetwork
from tests.harness.networks import dataset, point, section, track
from tests.unit.services.validation.updates.standing.releases import speed, values


def day(number):
    return None if number is None else str(date(2040, 1, 1) + timedelta(number))


@pytest.mark.parametrize(
    "seed", [*range(4), 15, 53, *(pytest.param(n, marks=pytest.mark.long) for n in range(100, 400))]
)
def test_no_release_loses_or_prolongs_an_update(seed):
    random, first, last, meant = Random(seed), 0, 9, {}
    dates_on = random.choice([("section",), ("track",), ("section", "track")])

    def release():
        valid = dict.fromkeys(dates_on, (day(first), day(last)))
        line = section("A", "B", track(valid=valid.get("track", ())), valid=valid.get("section", ()))
        return dataset(point("A"), point("B", km=10), line)

    network = MergingNetwork(release())
    for step in range(12):
        if random.random() < 0.6:
            start = random.choice([None, random.randint(first, last)])
            end = random.choice([None, random.randint(start or first, last + 6)])
            network.update(speed(20 + step), effective_from=day(start), effective_until=day(end))
            meant |= dict.fromkeys(range(start or 0, 200 if end is None else end + 1), str(20 + step))
        else:
            last += random.choice([0, 3, 10])
            first = random.randint(first, last - 2)
            decided = network.submit(release(), keep_updates=True)
            assert "undone" not in [each.outcome for each in decided.values]
            assert network.submit(release(), keep_updates=True).status == "unchanged"
        days = range(first, last + 1)
        assert [values(network, day(n)) for n in days] == [[meant.get(n, "100")] for n in days]
        assert values(network, day(last + 1)) == []
