"""Holds the readiness report against Apache Jena running ERA's shapes 3.1.7 on the same export.

`python -m bench.harness.predictions FILE...` prints what Jena finds, and where the two differ.
"""

import argparse
import sys
import tempfile
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from bench.harness.era_shapes_3_1 import FOLDER
from bench.harness.jena import Jena, read_elements
from rinf_contracts.network import Part
from rinf_query.api.datasets.exports.rinf_rdf import as_turtle, nodes_by_element
from rinf_rdf import Context
from rinf_rdf.to_3_1.readiness.checks import Checker, is_published_elsewhere


class Result(NamedTuple):
    severity: str
    property: str
    focus: str


class Comparison(NamedTuple):
    found: dict[Result, str]
    """What Jena finds, each with the name of a shape."""
    predicted: set[Result]

    @property
    def missed(self) -> set[Result]:
        return self.found.keys() - self.predicted

    @property
    def false(self) -> set[Result]:
        return self.predicted - self.found.keys()


def compare(jena: Jena, dataset: str, parts: Sequence[Part], folder: Path) -> Comparison:
    """Check the export of the parts, which are in the order of `read_elements`, both ways."""
    header, *elements = parts
    context, checker = Context.of(dataset, header), Checker()
    written = [nodes for _, nodes in nodes_by_element(context, header, elements, "3.1")]
    export = folder / "export.ttl"
    export.write_bytes(b"".join(as_turtle(context, written, "3.1")))
    for nodes in written:
        checker.add(nodes)
    predicted = {
        Result(each.severity, each.path.replace(":", "/").rpartition("/")[2], each.focus[1:-1])
        for each in checker.problems()
    }
    # The shapes also judge the ontology and the code lists, which are loaded with the data.
    terms = {
        term
        for nodes in written
        for node in nodes
        for said in node.statements
        for term in (node.subject, said[1])
    }
    found = {}
    for each in jena.check(export):
        if f"<{each.focus}>" in terms and not is_published_elsewhere(each.focus):
            severity, _, about = each.message.partition(" ")
            found[Result(severity, about.strip("<>").replace(":", "/").rpartition("/")[2], each.focus)] = (
                each.shape
            )
    return Comparison(found, predicted)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.harness.predictions")
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="a dataset, in any format")
    parser.add_argument(
        "--node-by-node", action="store_true", help="run SPARQL constraints as published: slower"
    )
    arguments = parser.parse_args()
    files = arguments.files
    if not FOLDER.is_dir() or not all(file.is_file() for file in files):
        parser.error(f"it needs the files, and ERA's shapes in {FOLDER}")
    differs = False
    with tempfile.TemporaryDirectory() as scratch:
        jena = Jena.for_3_1(Path(scratch), by_class=not arguments.node_by_node)
        for file in files:
            result = compare(jena, file.stem, read_elements(file), Path(scratch))
            print(
                f"{file.name}: {len(result.found):,} found, {len(result.missed)} missed, {len(result.false)} false"
            )
            for name, results in (
                ("found", result.found),
                ("MISSED", result.missed),
                ("FALSE", result.false),
            ):
                examples = {(*each[:2], result.found.get(each, "")): each.focus for each in results}
                for kind, count in Counter(
                    (*each[:2], result.found.get(each, "")) for each in results
                ).most_common():
                    print(f"  {name} {count:7,} {' '.join(kind)} {examples[kind]}", flush=True)
            differs |= bool(result.missed or result.false)
    sys.exit(differs)


if __name__ == "__main__":
    main()
