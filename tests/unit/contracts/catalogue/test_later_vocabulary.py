import os
import shutil
import subprocess
import sys

import pytest

from rinf_contracts.catalogue.extension import ExtraCodesError, extended_catalogue
from rinf_contracts.catalogue.loading import built_in_catalogue
from rinf_contracts.catalogue.model import CONCEPTS
from tests.harness.builders.one_track import in_3_1

BUILT_IN = built_in_catalogue()
PREFIXES = """
@prefix era: <http://data.europa.eu/949/> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""
ONTOLOGY = f"""
era: a owl:Ontology ; owl:versionInfo "v3.4.0" .
era:lineSpeed a owl:DatatypeProperty ; era:rinfIndex "1.1.1.1.2.5" ; rdfs:range xsd:integer .
era:radiusInKm a owl:DatatypeProperty ; era:rinfIndex "1.1.1.1.3.7" ;
  era:unitOfMeasure <http://qudt.org/vocab/unit/KiloM> .
era:crest a owl:DatatypeProperty ; era:rinfIndex "1.2.2.0.3.3" .
era:hollow a owl:DatatypeProperty ; era:rinfIndex "1.2.2.0.3.3" .
era:fencing a owl:ObjectProperty, owl:FunctionalProperty ; rdfs:label "Fencing"@en, "Clôture"@fr ;
  era:rinfIndex "1.1.1.1.7.20" ; rdfs:range skos:Concept ; era:inSkosConceptScheme <{CONCEPTS}fences/Fences> .
"""


def concept(name, label):
    scheme = f"{CONCEPTS}{name.partition('/')[0]}/Scheme"
    return f'<{CONCEPTS}{name}> a skos:Concept ; skos:inScheme <{scheme}> ; skos:prefLabel "{label}"@en .\n'


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "vocabulary" / "era-skos").mkdir(parents=True)
    return tmp_path / "vocabulary"


def write(folder, *concepts, ontology=ONTOLOGY):
    (folder / "ontology.ttl").write_text(PREFIXES + ontology, "utf-8-sig")
    (folder / "era-skos" / "lists.ttl").write_text(PREFIXES + "".join(concepts), "utf-8")


def read_with(folder, said, *names):
    """Return a track's values as a process with the folder reads them."""
    script = (
        "import sys; from tests.harness.builders.one_track import read_track, words;"
        "track = read_track(sys.stdin.read()); print(*(words(track, name)[0] for name in sys.argv[1:]), sep='|')"
    )
    environment = {**os.environ, "RINF_EXTRA_CODES": str(folder)}
    command = [sys.executable, "-c", script, *names]
    done = subprocess.run(
        command, input=in_3_1(said), env=environment, capture_output=True, text=True, check=True
    )
    return done.stdout.strip().split("|")


def test_a_file_of_the_added_version_is_read_with_its_names_and_concepts(folder):
    write(
        folder,
        concept("gaugings/900", "GX"),
        concept("fences/01", "Both sides"),
        concept("gaugings/10", "GC"),
    )
    said = (
        f"era:lineSpeed 140 ; era:fencing <{CONCEPTS}fences/01> ; era:gaugingProfile <{CONCEPTS}gaugings/900>"
    )
    assert read_with(folder, said, "IPP_MaxSpeed", "1.1.1.1.7.20", "ILL_Gauging") == [
        "140 km/h",
        "Both sides",
        "GX",
    ]


def test_a_number_that_the_added_version_reuses_is_in_doubt_unless_the_file_shows_its_version(folder):
    write(folder, concept("gaugings/10", "GC"), concept("line-category/150", "F5"))
    reused = f"era:gaugingProfile <{CONCEPTS}gaugings/10>"
    assert read_with(folder, reused, "ILL_Gauging") == ["10 or 30"]
    assert read_with(folder, f"{reused} ; era:lineCategory <{CONCEPTS}line-category/150>", "ILL_Gauging") == [
        "GC"
    ]


def test_a_property_in_another_unit_or_in_pieces_does_not_take_a_parameters_place(folder):
    write(folder)
    added = {each.number: each.added_properties for each in extended_catalogue(BUILT_IN, folder).parameters}
    assert {number: names for number, names in added.items() if names} == {"1.1.1.1.2.5": ("lineSpeed",)}


def test_a_label_that_only_gains_words_keeps_its_code(folder):
    write(folder, concept("rolling-stock-fire/10", "Requires Cat. A"))
    codes = extended_catalogue(BUILT_IN, folder).code_lists["rolling-stock-fire"].codes
    assert [(code.label, len(code.added_iris)) for code in codes] == [("A", 1), ("B", 0), ("none", 0)]


def test_a_changed_label_stops_the_start_until_the_operator_settles_it(folder):
    write(folder, concept("etcs-system-compatibilities/101", "ESC-NL-01-B"))
    with pytest.raises(ExtraCodesError, match=r"has '101' as 'ESC-NL-01', and .*/101 is 'ESC-NL-01-B'"):
        extended_catalogue(BUILT_IN, folder)
    settled = '[[etcs-system-compatibilities]]\ncode = "101"\nlabel = "ESC-NL-01"\naliases = ["ESC-NL-01-B"]'
    (folder / "codes.toml").write_text(settled)
    assert (
        extended_catalogue(BUILT_IN, folder).code_lists["etcs-system-compatibilities"].get("101").added_iris
    )


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("notes.txt", "", "holds no file that ends in"),
        ("era-skos/broken.ttl", PREFIXES + "era:a era:b", r"broken.ttl is not valid RDF: .*line \d"),
        ("ontology.ttl", "<html>Sign in</html>", "ontology.ttl is not valid RDF"),
        ("ontology.ttl", "", "neither ERA's ontology nor"),
        ("ontology.ttl", PREFIXES + 'era: owl:versionInfo "v3.0.1" .', "v3.0.1, which the register knows"),
        ("ontology.ttl", PREFIXES + 'era: owl:versionInfo "v3.4", "v3.5" .', "files of one version"),
        ("codes.toml", "code,label", "codes.toml. It is not TOML"),
    ],
)
def test_a_faulty_folder_is_told_its_fault(folder, name, content, cause):
    (folder / name).write_text(content)
    with pytest.raises(ExtraCodesError, match=cause):
        extended_catalogue(BUILT_IN, folder)


def test_eras_own_files_of_3_1_change_no_code(shared_data, tmp_path):
    folder = shutil.copytree(shared_data.parent / "reference" / "era-vocabulary-3.1", tmp_path / "era")
    with pytest.raises(ExtraCodesError, match=r"ATOGradesAutomation.*TransmittedTrackConditions"):
        extended_catalogue(BUILT_IN, folder)
    for name in ("ATOGradesAutomation", "TransmittedTrackConditions"):
        (folder / "era-skos").chmod(0o700)
        (folder / "era-skos" / f"era-skos-{name}.ttl").unlink()
    lists = extended_catalogue(BUILT_IN, folder).code_lists
    for name, codes in BUILT_IN.code_lists.items():
        assert [code.code for code in lists[name].codes] == [code.code for code in codes.codes], name


def test_a_term_of_the_added_ontology_is_no_longer_unknown(folder):
    write(folder, ontology=f"{ONTOLOGY} era:gritBins a owl:DatatypeProperty .")
    script = (
        "from rinf_rdf.ontology import is_defined; from rinf_rdf.terms import era;"
        "print([is_defined((era(name), '\"2\"')) for name in ('gritBins', 'sandBins')])"
    )
    environment = {**os.environ, "RINF_EXTRA_CODES": str(folder)}
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True)
    assert done.stdout == "[True, False]\n"
