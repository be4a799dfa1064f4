"""Splits, joins and renames, and plans routes on the result, with no server."""

from rinf_validation.restrictions.announced import as_named_on
from tests.harness.in_memory.restrictions import NOW, RestrictedRailway
from tests.harness.in_memory.updates import Network, errors
from tests.harness.networks import dataset

HALT = {"name": "Halt", "type": "passenger stop", "position": {"latitude": 50.03, "longitude": 14}}


def split(start="A", end="B", *, at="N", line="1", **rest):
    place = {} if "distance_km" in rest else {"km": 4}
    section = {"line": line, "start": start, "end": end}
    return {"op": "split", "section": section, "at": at, "content": HALT, **place, **rest}


def join(point="B", **rest):
    return {"op": "join", "point": point, **rest}


def rename(point="B", to="X", **rest):
    return {"op": "rename", "point": point, "to": to, **rest}


def rename_line(line="1", to="7", **rest):
    return {"op": "rename", "line": line, "to": to, **rest}


def applied(network, *changes, **terms):
    draft = network.update(*changes, **terms)
    assert not errors(draft)
    return draft


def refusal(network, *changes, **terms):
    [message] = errors(network.update(*changes, **terms)).values()
    return message


class EditedRailway(RestrictedRailway):
    def publish(self, *elements, file=None):
        """A full file, which leaves the earlier successions on record."""
        earlier = self.network.successions if hasattr(self, "network") else []
        self.network = Network(file or dataset(*elements))
        self.network.successions = earlier
        self._load()

    def edit(self, *changes, **terms):
        draft = applied(self.network, *changes, **terms)
        self._load()
        return draft

    def revert(self, draft):
        assert not errors(self.network.revert(draft))
        self._load()

    def _load(self):
        self.add("XT", self.network.elements)
        self.stored = as_named_on(NOW.date(), self.network.elements, self.network.successions)
        snapshot = self.snapshot
        self.snapshot = snapshot.at(snapshot.versions, {}, {"XT": self.network.successions})
