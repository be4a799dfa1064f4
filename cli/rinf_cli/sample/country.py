"""One fictional country as a RINF XML document, or as JSON with its track-level network."""

from io import BytesIO
from tempfile import TemporaryFile
from typing import Protocol

from rinf_cli.sample.network import Network
from rinf_cli.sample.point_xml import point_xml
from rinf_cli.sample.section_xml import section_xml
from rinf_cli.sample.seeded_random import SeededRandom
from rinf_cli.sample.territories import Territory

_OPENING = """<?xml version="1.0" encoding="UTF-8"?>
<!-- FICTIONAL sample network, made by rinf sample with seed {seed}. No such country or railway exists. -->
<RINFData>
<MemberStateCode Code="{code}" Version="1"/>
"""


class BinaryStream(Protocol):
    def write(self, data: bytes, /) -> object: ...


class SampleCountry:
    """One dataset. Its network is built anew, and the same, each time it is written."""

    def __init__(self, territory: Territory) -> None:
        self._territory = territory

    def __repr__(self) -> str:
        return f"<SampleCountry {self.code}: {self.size} operational points>"

    @property
    def code(self) -> str:
        """The country code, such as `XA`, which also serves as the dataset's name."""
        return self._territory.code

    @property
    def size(self) -> int:
        """The number of operational points, border points included."""
        return self._territory.size

    def write(self, stream: BinaryStream) -> None:
        """Write the document one element at a time. The stream stays open."""
        territory = self._territory
        network = Network(territory)
        rng = SeededRandom(territory.seed, territory.code, "details")
        stream.write(_OPENING.format(seed=territory.seed, code=territory.code).encode())
        for point in network.points:
            stream.write(point_xml(point, territory, rng).encode())
        for section in network.sections:
            stream.write(section_xml(section, territory, rng).encode())
        stream.write(b"</RINFData>\n")

    def xml(self) -> bytes:
        """The whole document in memory, about 15 kB for each operational point."""
        buffer = BytesIO()
        self.write(buffer)
        return buffer.getvalue()

    def write_with_topology(self, stream: BinaryStream) -> None:
        """Write the same network in the JSON format, with its track-level network, for which XML has no place."""
        from rinf_cli.sample.topology.dataset import (
            dataset_with_topology,  # Slow to import, and XML needs none of it.
        )

        with TemporaryFile() as xml:
            self.write(xml)
            xml.seek(0)
            for piece in dataset_with_topology(Network(self._territory), xml):
                stream.write(piece)
