"""Reads a railML file as a submission is read, and looks things up in the result."""

import io

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.topology.references import references_of
from rinf_topology.network import TrackNetwork
from rinf_validation.formats.datasets.reader import read_dataset


class Converted:
    def __init__(self, file):
        located = list(read_dataset(io.BytesIO(file)))
        self.elements = [each.element for each in located]
        self._remarks = located[-1].remarks
        self._lines = file.decode(errors="replace").split("\n")

    def all(self, kind):
        return [part for element in self.elements for part in element.walk() if part.kind == kind]

    def one(self, kind):
        (part,) = self.all(kind)
        return part

    def ids(self, kind):
        return sorted(" ".join(part.identity()) for part in self.all(kind))

    def lies_on(self, part):
        network = TrackNetwork.of(self.elements)
        return [tuple(each) for reference in references_of(part) for each in network.stretches(reference)]

    def remarks(self, id):
        """The remarks on an object, as one text. Each must point to the object's line."""
        own = [remark for remark in self._remarks if id in (remark.id, remark.tag)]
        assert all(f"<{remark.tag}" in self._lines[remark.line - 1] for remark in own)
        return " ".join(f"{remark.message} {remark.detail or ''}" for remark in own)


def values(part, name):
    """The values of a parameter in words."""
    catalogue = load_catalogue()
    numbers = {parameter.number for parameter in catalogue.find(name)}
    found = zip(catalogue.of_entries(part), part.entries, strict=True)
    return [
        catalogue.in_words(parameter, entry)
        for parameter, entry in found
        if parameter and parameter.number in numbers
    ]
