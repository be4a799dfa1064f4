"""Takes files through the readers and the RDF exports, with no server."""

from collections import defaultdict
from io import BytesIO

from rinf_contracts.network import Kind, key_of, same_content
from rinf_query.api.datasets.exports.rinf_rdf import write_turtle
from rinf_rdf.to_3_1 import writing_order
from rinf_validation.formats.datasets.reader import read_dataset


def read(file):
    """The header first, as the register stores it."""
    file = file.encode() if isinstance(file, str) else file
    elements = (located.element for located in read_dataset(BytesIO(file)))
    return sorted(elements, key=lambda each: (each.kind is not Kind.HEADER, key_of(each)))


def exported(elements, write=write_turtle):
    return b"".join(write("XT", elements[0], elements[1:]))


def exported_3_1(elements, write=write_turtle):
    header, *rest = sorted(elements, key=lambda each: (writing_order(each.kind), key_of(each)))
    return b"".join(write("XT", header, rest, "3.1"))


def changed(before, after):
    """The elements that a submission of `after` would revise."""
    sides = defaultdict(lambda: ([], []))
    for side, elements in enumerate((before, after)):
        for element in elements:
            sides[key_of(element)][side].append(element)
    return [key for key, (old, new) in sides.items() if not same_content(old, new)]


def entries(elements, name):
    return [
        entry for each in elements for part in each.walk() for entry in part.entries if entry.name == name
    ]


def values(elements, name):
    return sorted(entry.value for entry in entries(elements, name))


def unplaced(elements):
    return sorted(
        (part.kind.value, entry.id.rpartition("/")[2], entry.value)
        for element in elements
        for part in element.walk()
        for entry in part.entries
        if entry.tag == "Triple"
    )
