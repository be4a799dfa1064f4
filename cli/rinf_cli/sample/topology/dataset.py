"""Writes a fictional country in the JSON format: what its XML holds, and the track-level network."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import IO

import msgspec

from rinf_cli.sample.network import Network, SampleSection
from rinf_cli.sample.seeded_random import SeededRandom
from rinf_cli.sample.topology.open_line import lay_section
from rinf_cli.sample.topology.stations import Exits, Station
from rinf_cli.sample.topology.tracks import TrackPlan
from rinf_contracts.json_format import model, part_to_json
from rinf_contracts.json_format.shapes import ELEMENT_LISTS
from rinf_contracts.network import TOPOLOGY_KINDS, Kind
from rinf_validation.formats.datasets.reader import read_dataset


def dataset_with_topology(network: Network, xml: IO[bytes]) -> Iterator[bytes]:
    """Yield the pieces of the document. `xml` is the same network's, so that both have the same parameters."""
    territory, plan = network.territory, TrackPlan()
    written = (part_to_json(each.element) for each in read_dataset(xml))
    exits: Exits = {}
    yield b'{"country": {"code": "%s", "version": "1"}' % territory.code.encode()
    yield from _list(Kind.OPERATIONAL_POINT, _points(network, written, exits, plan))
    yield from _list(Kind.SECTION, _sections(network, written, exits, plan))
    plan.join_ends()
    for line in dict.fromkeys(section.line.id for section in network.sections):
        plan.add(Kind.POSITIONING_SYSTEM, model.PositioningSystem(id=line, line=line))
    for kind in filter(plan.encoded.get, TOPOLOGY_KINDS):
        yield from _list(kind, plan.encoded[kind])
    yield b"}\n"


def _points(
    network: Network, written: Iterator[model.Described], exits: Exits, plan: TrackPlan
) -> Iterator[bytes]:
    adjoining: dict[str, list[SampleSection]] = defaultdict(list)
    for section in network.sections:
        adjoining[section.start.id].append(section)
        adjoining[section.end.id].append(section)
    for point, described in zip(network.points, written, strict=False):
        assert isinstance(described, model.OperationalPoint)
        station = Station(point, adjoining[point.id], plan)
        station.lay(described)
        exits |= station.exits
        yield msgspec.json.encode(described)


def _sections(
    network: Network, written: Iterator[model.Described], exits: Exits, plan: TrackPlan
) -> Iterator[bytes]:
    rng = SeededRandom(network.territory.seed, network.territory.code, "topology")
    for section, described in zip(network.sections, written, strict=False):
        assert isinstance(described, model.Section)
        lay_section(section, described, exits, plan, rng)
        yield msgspec.json.encode(described)


def _list(kind: Kind, elements: Iterable[bytes]) -> Iterator[bytes]:
    yield b',\n"%s": [' % ELEMENT_LISTS[kind].encode()
    for index, element in enumerate(elements):
        yield (b",\n" if index else b"\n") + element
    yield b"\n]"
