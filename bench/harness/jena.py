"""Apache Jena's SHACL engine, set up to check our export against ERA's shapes.

`python -m bench.harness.jena FILE` prints what it finds in a dataset. `--lock` writes `jena.lock` again.
"""

import argparse
import os
import subprocess
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple, Self

from pyoxigraph import Quad, RdfFormat, parse, serialize

from bench.harness import era_shapes, era_shapes_3_1
from bench.harness.era_shapes import VOCABULARY
from rinf_cli.local.kafka.download import cache_folder, fetch_jar
from rinf_cli.local.kafka.java import java_runtime
from rinf_cli.local.kafka.lock_file import locked_jars, write_lock
from rinf_contracts.network import Part, key_of
from rinf_query.api.datasets.exports.rinf_rdf import write_turtle
from rinf_rdf.to_3_1 import writing_order
from rinf_validation.formats.datasets.reader import read_dataset

_ROOTS = (
    "org.apache.jena:jena-cmds:5.6.0",
    "org.slf4j:slf4j-api:2.0.20",
    "org.slf4j:slf4j-simple:2.0.20",
)
_LOCK_FILE = Path(__file__).with_name("jena.lock")


class Violation(NamedTuple):
    shape: str
    """The property shape or SPARQL constraint, without its namespace."""
    component: str
    """Such as `MaxCount` or `SPARQL`."""
    focus: str
    value: str
    message: str


class Jena:
    def __init__(self, folder: Path, shapes: Iterable[Quad], background: Iterable[Quad]) -> None:
        self._shapes, self._background = folder / "shapes.nt", folder / "background.nt"
        self._class_path = os.pathsep.join(map(str, _fetch_jars()))
        serialize(shapes, self._shapes, RdfFormat.N_TRIPLES)
        serialize(background, self._background, RdfFormat.N_TRIPLES)

    @classmethod
    def for_3_0(cls, folder: Path) -> Self:
        return cls(folder, era_shapes.read_shapes(), era_shapes.read_background())

    @classmethod
    def for_3_1(cls, folder: Path, *, by_class: bool = True) -> Self:
        return cls(folder, era_shapes_3_1.read_shapes(by_class=by_class), era_shapes_3_1.read_background())

    def check(self, data: Path) -> list[Violation]:
        return list(read_violations(self.validate(self.with_background(data))))

    def with_background(self, data: Path) -> Path:
        """Join the data and the background graph in one file, since Jena silently reads only one `--data` option."""
        graph = data.with_suffix(".graph.ttl")
        graph.write_bytes(self._background.read_bytes() + data.read_bytes())
        return graph

    def validate(self, graph: Path) -> Path:
        """Run Jena's command line, and return the path of its report."""
        report = graph.with_suffix(".report.ttl")
        options = ["-XX:MaxRAMPercentage=50", "-Dorg.slf4j.simpleLogger.defaultLogLevel=error"]
        java = [java_runtime().program, *options]
        files = ["--shapes", self._shapes, "--data", graph]
        with report.open("wb") as output:
            command = [*java, "-cp", self._class_path, "shacl.shacl_validate", *files]
            subprocess.run(list(map(str, command)), stdout=output, check=True)
        return report


def read_elements(file: Path) -> list[Part]:
    """Return a dataset's elements in the order of an export, the header first."""
    with file.open("rb") as opened:
        parts = [located.element for located in read_dataset(opened)]
    return sorted(parts, key=lambda part: (writing_order(part.kind), key_of(part)))


def export_turtle(file: Path, dataset: str, folder: Path) -> Path:
    """Write the Turtle that the register would export for the file, without a server, and return its path."""
    header, *elements = read_elements(file)
    path = folder / f"{dataset}.ttl"
    with path.open("wb") as output:
        output.writelines(write_turtle(dataset, header, elements))
    return path


def read_violations(report: Path) -> Iterator[Violation]:
    results: defaultdict[object, dict[str, str]] = defaultdict(dict)
    for triple in parse(path=report, format=RdfFormat.TURTLE, lenient=True):
        results[triple.subject][_local_name(triple.predicate.value)] = getattr(triple.object, "value", "")
    for result in results.values():
        if component := result.get("sourceConstraintComponent"):
            shape, _, message = result.get("resultMessage", "").partition("> ")
            yield Violation(
                _local_name(shape),
                _local_name(component).removesuffix("ConstraintComponent"),
                result["focusNode"],
                result.get("value", ""),
                message,
            )


def _local_name(iri: str) -> str:
    return iri.replace("#", "/").rpartition("/")[2]


def _fetch_jars() -> Iterator[Path]:
    folder = cache_folder() / "jena"
    folder.mkdir(parents=True, exist_ok=True)
    for jar in locked_jars(_LOCK_FILE):
        if not (folder / jar.filename).exists() and (problem := fetch_jar(jar, folder)):
            raise RuntimeError(f"Could not download Apache Jena ({jar.filename}): {problem}.")
        yield folder / jar.filename


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.harness.jena")
    choice = parser.add_mutually_exclusive_group(required=True)
    choice.add_argument("file", nargs="?", type=Path, help="a dataset, in any format that the register reads")
    choice.add_argument("--lock", action="store_true", help="pin Jena's jars again")
    arguments = parser.parse_args()
    if arguments.lock:
        write_lock(_ROOTS, _LOCK_FILE)
        return
    if not VOCABULARY.is_dir() or not arguments.file.is_file():
        parser.error(f"it needs the file {arguments.file}, and ERA's shapes in {VOCABULARY}")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        found = Jena.for_3_0(folder).check(export_turtle(arguments.file, arguments.file.stem, folder))
    kinds = Counter((each.shape, each.component) for each in found)
    for (shape, component), count in kinds.most_common():
        print(f"{count:8,} {shape} {component}")


if __name__ == "__main__":
    main()
