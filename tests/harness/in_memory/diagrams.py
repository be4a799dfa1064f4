"""Makes a point's track diagram from a dataset's file, with no database."""

from datetime import date

from rinf_contracts.network import Kind
from rinf_query.api.maps.diagrams.description import describe_point
from rinf_query.api.maps.surroundings import RowKey
from rinf_topology.diagram.scope import find_scope
from rinf_topology.spans import SpanIndex
from tests.harness.in_memory.dataset_files import read


def diagram_of(file, id="XT0S"):
    elements = file if isinstance(file, list) else read(file)
    parts = {RowKey("XT", part.kind, " ".join(part.identity())): part for part in elements}
    key, index = RowKey("XT", Kind.OPERATIONAL_POINT, id), SpanIndex(parts.values())
    sections = [
        part.identity() for part in elements if part.kind is Kind.SECTION and id in part.identity()[1:]
    ]
    names = {row.identity: part.value("OPName") for row, part in parts.items() if row.kind is key.kind}
    scope = find_scope(parts[key], index)
    return describe_point(
        key, parts, index, scope, sections=dict.fromkeys(sections, "XT"), names=names, on=date(2027, 1, 1)
    )
