"""A line from A to D, as an asset system exports it: with the release's dates on every element and track."""

from rinf_contracts.values import validity
from tests.harness.networks import dataset, point, section, track

AB, BC, CD = (("1", a, b) for a, b in ("AB", "BC", "CD"))


def release(year=2040, *parameters, speed=100, start="01-01", more=(), without=(), tracks=None, others=100):
    """The parameters, the speed and the tracks are those from A to B."""
    valid = (f"{year}-{start}", f"{year}-12-31")
    elements = {
        id: point(id, at=(50 + n * 0.085, 14), km=n * 10, valid=valid) for n, id in enumerate("ABCD")
    } | {
        "AB": section(
            "A", "B", *(tracks or [track("1", *parameters, speed=speed, valid=valid)]), valid=valid
        ),
        "BC": section("B", "C", track(speed=others, valid=valid), valid=valid),
        "CD": section("C", "D", track(speed=others, valid=valid), valid=valid),
    }
    return dataset(*(xml for name, xml in elements.items() if name not in without), *more)


def on(identity, op="set", **rest):
    return {"op": op, "section": dict(zip(("line", "start", "end"), identity, strict=True)), **rest}


def speed(value, identity=AB, **rest):
    return on(identity, **{"track": "1", "parameter": "IPP_MaxSpeed", "value": value, **rest})


def values(network, day, name="IPP_MaxSpeed", identity=AB, track="1"):
    return [entry.given for entry in network.entries(identity, name, inside=[track], on=day)]


def sections(network, day):
    found = (key.identity for key in network.elements if len(key.identity) == 3)
    valid = (
        each
        for each in found
        if any(str(first) <= day <= str(last) for first, last in map(validity, network.parts(*each)))
    )
    return sorted(start + end for _, start, end in valid)
