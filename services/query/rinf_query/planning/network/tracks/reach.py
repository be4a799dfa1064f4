"""Which datasets' topology a route from a point could ever reach. The rest need not be built or searched."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from rinf_query.planning.network.graph import NetworkGraph
from rinf_query.planning.network.tracks.topology import DatasetTopology, joined_datasets


class TopologyReach:
    def __init__(self, graph: NetworkGraph, topologies: Mapping[str, DatasetTopology]) -> None:
        groups = joined_datasets(topologies)
        self._nodes = nodes = dict(graph.nodes)
        # Each group of datasets is one more node, next to all its points.
        members = [
            (nodes.setdefault(graph.node_id(point.dataset, point.id), len(nodes)), number)
            for number, group in enumerate(groups)
            for topology in group
            for point in topology.points
        ]
        members += [
            (nodes[graph.node_id(section.dataset, section.start)], number)
            for number, group in enumerate(groups)
            for topology in group
            for section in topology.sections
        ]
        points, numbers = np.array(members, np.intp).reshape(-1, 2).T
        ends = np.append(graph.arcs["tail"], points), np.append(graph.arcs["head"], len(nodes) + numbers)
        matrix = coo_array((np.ones(len(ends[0]), bool), ends), shape=(len(nodes) + len(groups),) * 2)
        self._components = connected_components(matrix, directed=False)[1]
        self._names: dict[int, set[str]] = defaultdict(set)
        for number, group in enumerate(groups):
            self._names[self._components[len(nodes) + number]].update(each.name for each in group)

    def of(self, id: str) -> frozenset[str]:
        node = self._nodes.get(id)
        return frozenset(() if node is None else self._names.get(self._components[node], ()))
