"""A small network as a manager writes it in vocabulary 3.1, and ways to look into it."""

from pathlib import Path

from rinf_contracts.network import HEADER_KEY
from rinf_rdf import Context, triples_of
from rinf_validation.datasets.working_copy import load_parts

FILE = (Path(__file__).parent / "network-3.1.ttl").read_bytes()
PREFIXES = FILE.decode().partition("\n\n")[0] + "\n"
SECTION = ("7", "XTA", "XTB")


def values(network, identity, parameter, *inside, on="2026-06-01"):
    return [
        entry.value or entry.applies for entry in network.entries(identity, parameter, inside=inside, on=on)
    ]


def unplaced(network, tag="Triple"):
    parts = (part for body in network.elements.values() for each in load_parts(body) for part in each.walk())
    return {entry.id.rpartition("/")[2] for part in parts for entry in part.entries if entry.tag == tag}


def further_properties(network):
    return unplaced(network, "Property")


def exported(network):
    context = Context.of(network.name, load_parts(network.elements[HEADER_KEY])[0])
    return {line for body in network.elements.values() for line in triples_of(load_parts(body), context)}


BASE = "http://data.europa.eu/949/functionalInfrastructure"


SPEED = "<http://data.europa.eu/949/maximumPermittedSpeed>"


def sparql(remove="", add=""):
    return f"{PREFIXES}DELETE DATA {{ {remove} }} ;\nINSERT DATA {{ {add} }}".encode()
