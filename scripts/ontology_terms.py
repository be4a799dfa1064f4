"""Lists which properties ERA's vocabulary defines for each class, from its ontology and its shapes.

python -m scripts.ontology_terms ontology.ttl ERA-RINF-shapes.ttl > libs/rdf/rinf_rdf/ontology/terms.toml
"""

import sys
import textwrap
from pathlib import Path

from pyoxigraph import QuerySolutions, Store

from rinf_rdf.terms import ERA

_PREFIXES = """
    PREFIX owl: <http://www.w3.org/2002/07/owl#> PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#>
    PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#> PREFIX sh: <http://www.w3.org/ns/shacl#>
"""
_PROPERTIES = """SELECT ?class ?term {
    { ?term rdfs:domain/(owl:unionOf/rdf:rest*/rdf:first)? ?class }
    UNION { ?shape sh:targetClass ?class ; sh:property/sh:path ?term }
    UNION { ?constraint era:affectedClass ?class ; era:affectedProperty ?term }
    UNION { VALUES ?type { owl:ObjectProperty owl:DatatypeProperty } ?term a ?type
            FILTER NOT EXISTS { ?term rdfs:domain [] } BIND (era:Anything AS ?class) }
    UNION { ?class a owl:Class }
    UNION { ?shape sh:targetClass ?class }
}"""
_HEAD = "# The properties of each class of ERA's vocabulary 3.1, as scripts/ontology_terms.py lists them.\n"


def terms_of(*files: Path) -> dict[str, list[str]]:
    store = Store()
    for file in files:
        store.load(path=file, lenient=True)
    rows = store.query(f"{_PREFIXES} PREFIX era: <{ERA}> {_PROPERTIES}")
    assert isinstance(rows, QuerySolutions)
    found: dict[str, set[str]] = {}
    for row in rows:
        owner, term = (_name(str(each)) for each in row)
        if owner:
            found.setdefault(owner, set()).update([term] if term else [])
    return {owner: sorted(terms) for owner, terms in sorted(found.items())}


def _name(term: str) -> str | None:
    name = term.removeprefix(f"<{ERA}").removesuffix(">")
    return name if term.startswith(f"<{ERA}") and name.isidentifier() else None


def main() -> None:
    print(_HEAD)
    for owner, terms in terms_of(*map(Path, sys.argv[1:])).items():
        listed = textwrap.fill(", ".join(f'"{term}"' for term in terms), 116, subsequent_indent="  ")
        print(f"{owner} = [{listed}]" if len(listed) < 80 else f"{owner} = [\n  {listed},\n]")


if __name__ == "__main__":
    main()
