"""A section with one track, in either vocabulary, for tests of single values."""

from pyoxigraph import RdfFormat, parse

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.network import Kind
from rinf_rdf import RdfGraph, elements_of

PREFIXES = """
@prefix era: <http://data.europa.eu/949/> .
@prefix c: <http://data.europa.eu/949/concepts/> .
@prefix : <https://manager.example/id/> .
"""


def _section(link, of_class, said, country):
    return f"""{PREFIXES}
    :section a era:SectionOfLine ; era:opStart :XTA ; era:opEnd :XTB ; era:{link} :track ;
      era:inCountry <http://publications.europa.eu/resource/authority/country/{country}> .
    :track a era:{of_class} ; era:trackId "1" ; {said} .
    """


def in_3_0(said, country="SWE"):
    return _section("track", "Track", said, country)


def in_3_1(said, country="SWE"):
    return _section("hasPart", "RunningTrack", said, country)


def read_section(turtle):
    graph = RdfGraph()
    graph.add_all(quad.triple for quad in parse(turtle, RdfFormat.TURTLE))
    return next(each for each in list(elements_of(graph)) if each.kind is Kind.SECTION)


def read_track(turtle):
    return read_section(turtle).parts[0]


def words(part, name):
    """Return the part's values of a parameter, as people read them."""
    catalogue = load_catalogue()
    (parameter,) = catalogue.find(name, part.kind)
    return [catalogue.in_words(parameter, entry) for entry in catalogue.index(part).get(parameter.number, ())]
