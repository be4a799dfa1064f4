"""The clean sample network, open for one fault to be planted at a seeded place."""

import json
from copy import deepcopy
from functools import cache
from io import BytesIO
from random import Random

import msgspec
from lxml import etree

from rinf_cli.sample import generate
from rinf_contracts.json_format import part_to_json
from rinf_contracts.network import Kind
from rinf_validation.formats.datasets.reader import read_dataset

CLEAN = generate(size=30, seed=7)[0].xml()


class XmlSample:
    """Each way of planting gives back the node on whose line the finding belongs."""

    def __init__(self, seed):
        self.root = etree.fromstring(CLEAN)
        self._random = Random(seed)

    def pick(self, path):
        nodes = self.root.xpath(f"//{path}")
        assert nodes, f"The sample has no {path}"
        return self._random.choice(nodes)

    def change(self, path, **attributes):
        return changed(self.pick(path), **attributes)

    def parameter(self, id, where="true()"):
        """One that has a value, on a running track of which `where` holds."""
        return self.pick(f"SOLTrack[{where}]/SOLTrackParameter[@ID='{id}'][@Value]")

    def value(self, id, value):
        return changed(self.parameter(id), Value=value)

    def add(self, path, markup):
        node = etree.fromstring(markup)
        node.tail = "\n"
        self.pick(path).append(node)
        return node

    def remove(self, path):
        """Gives the holder, which now lacks the node."""
        node = self.pick(path)
        holder = node.getparent()
        holder.remove(node)
        return holder

    def point(self, id):
        return self.pick(f"OperationalPoint[UniqueOPID/@Value='{id}']")

    def sections_at(self, id):
        return self.root.xpath("SectionOfLine[SOLOPStart/@Value=$id or SOLOPEnd/@Value=$id]", id=id)

    def point_between_sections(self):
        """One in the course of a line, and on no other."""
        points = self.root.xpath("OperationalPoint[count(OPRailwayLocation)=1]")
        return self._random.choice(
            [point for point in points if len(self.sections_at(point.find("UniqueOPID").get("Value"))) == 2]
        )

    def written(self, node):
        """The file, and the node's line in it."""
        file = etree.tostring(self.root)
        position = list(self.root.iter()).index(node)
        return file, list(etree.fromstring(file).iter())[position].sourceline


def changed(node, **attributes):
    """An attribute given as None is removed."""
    for name, value in attributes.items():
        if value is None:
            del node.attrib[name]
        else:
            node.set(name, str(value))
    return node


def copied(node, **attributes):
    twin = deepcopy(node)
    node.addnext(twin)
    return changed(twin, **attributes)


class JsonSample:
    """For what XML cannot carry. Each point, section and subset is written on a line of its own."""

    def __init__(self, seed):
        self.points, self.sections, self.subsets = *map(json.loads, _clean_json()), []
        self._random = Random(seed)
        self.point = self._random.choice([point for point in self.points if point.get("tracks")])
        self.section = self._random.choice(self.sections)

    def connect(self, end):
        """Joins a track of the point to `end`."""
        self.point["connections"] = [{"from": self.point["tracks"][0]["id"], **end}]
        return self.point

    def written(self, node):
        lines, line = ['{"country": "XA"'], None
        lists = {"subsets": self.subsets, "operational_points": self.points, "sections": self.sections}
        for key, items in lists.items():
            lines.append(f', "{key}": [')
            for number, item in enumerate(items):
                lines.append(("," if number else "") + json.dumps(item))
                line = len(lines) if item is node else line
            lines.append("]")
        return "\n".join([*lines, "}"]).encode(), line


@cache
def _clean_json():
    elements = [located.element for located in read_dataset(BytesIO(CLEAN))]
    return tuple(
        msgspec.json.encode([part_to_json(element) for element in elements if element.kind is kind])
        for kind in (Kind.OPERATIONAL_POINT, Kind.SECTION)
    )
