"""Finds what the name of a graph stands for in the register, whether it is ours or one of ERA's."""

import re
from functools import cached_property

from pyoxigraph import Store

from rinf_sparql.triples.names import (
    CATALOGUE_GRAPH,
    DATASET_GRAPHS,
    INTERNAL_GRAPHS,
    NEWER_CATALOGUE_GRAPH,
    ONLY_IN,
    PREFIXES,
    STRUCTURE_GRAPH,
)

EVERYTHING = "urn:rinf:everything"
"""Stands for the default graph, which has no name."""

_ERA_GRAPH = r"https?://data\.europa\.eu/949/graph/(?:(?:prod|uat|dev|rinf|v\d[\d.-]*)/)*"
_ERA_UNION = re.compile(
    rf"{_ERA_GRAPH}rinf(?:-plus)?/?|https?://era\.europa\.eu/knowledge-graph/?|\$\{{\{{NAMED_KG_RINF\}}\}}"
)
_ERA_REFERENCE = re.compile(
    rf"{_ERA_GRAPH}(?:ontology|skos|countries)/?|\$\{{\{{NAMED_KG_ERA_(?:VOCABULARY|SKOS)\}}\}}"
)
_ERA_MANAGER = re.compile(rf"{_ERA_GRAPH}(\d{{4}}|[A-Z\d]{{4}})/?")
_MANAGERS = """SELECT ?graph ?code (COUNT(*) AS ?parts) { GRAPH ?graph { ?part era:imCode ?code } }
    GROUP BY ?graph ?code ORDER BY ?parts ?code"""


def is_managers_graph(name: str) -> bool:
    return bool(_ERA_MANAGER.fullmatch(name))


class GraphNames:
    """The graphs of one snapshot of the store."""

    def __init__(self, store: Store) -> None:
        self._store = store
        named = {graph.value for graph in store.named_graphs()}
        self.public = sorted(named - INTERNAL_GRAPHS)
        self.has_3_1 = STRUCTURE_GRAPH in named
        """False for a store of an earlier layout, which answers until it has been made again."""

    def resolve(self, name: str, notices: list[str]) -> list[str]:
        """Return the graphs that a name stands for. A name that stands for none, or for a guess, adds a notice."""
        if name in self.public:
            return [name]
        if _ERA_UNION.fullmatch(name) or name in ONLY_IN.values():
            return [EVERYTHING]
        if _ERA_REFERENCE.fullmatch(name) or name == NEWER_CATALOGUE_GRAPH:
            return [CATALOGUE_GRAPH]
        manager = _ERA_MANAGER.fullmatch(name)
        graphs = (
            [graph for graph, code in self._main_managers.items() if code == manager[1]] if manager else []
        )
        if graphs:
            datasets = ", ".join(sorted(graph.removeprefix(DATASET_GRAPHS) for graph in graphs))
            notices.append(f"<{name}> was read as the datasets that are mainly this manager's: {datasets}.")
        else:
            notices.append(
                f"The register has no graph <{name:.200}>, so nothing matches in it. "
                "GET /api/v1/sparql/status lists the graphs of the datasets."
            )
        return graphs

    @cached_property
    def _main_managers(self) -> dict[str, str]:
        """Map each dataset's graph to the manager that most of its parts have."""
        rows = self._store.query(_MANAGERS, prefixes=PREFIXES)
        found = {row["graph"].value: row["code"].value for row in rows}  # type: ignore[union-attr]
        return {graph: code for graph, code in found.items() if graph.startswith(DATASET_GRAPHS)}
