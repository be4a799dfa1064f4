"""A change to a dataset under its manager's IRIs converts few elements, and gives the lines of a whole conversion."""

import random
from collections import Counter, defaultdict

import pytest

from rinf_contracts.network import key_of
from rinf_contracts.records import compress, encode_parts
from rinf_rdf import Context
from rinf_sparql.store.linked_dataset import LinkedDataset
from rinf_sparql.triples.elements import NewerWriter, newer_lines_of_all
from tests.harness.builders.branching_line import as_file, branching_line
from tests.harness.in_memory.rdf import read

CONTEXT, NOTHING = Context("XT"), compress(encode_parts([]))
COMMON = """PREFIX era: <http://data.europa.eu/949/> PREFIX : <https://rail.example/>
:line a era:LinearPositioningSystem ; era:lineId "7" .
:role a era:OrganisationRole ; era:roleOf :body . :body a era:Body ; era:organisationCode "0099" ."""


def line_of(length, *, speed=100, current=300, name="p"):
    """All sections share a manager, every third a contact line, and each its track with its first point."""
    each = (
        f""":{name}{n} a era:OperationalPoint ; era:uopid "XR{n:02}" ; era:hasPart :t{n} .
        :s{n} a era:SectionOfLine ; era:opStart :{name}{n} ; era:opEnd :{name}{(n + 1) % length} ;
            era:nationalLine :line ; era:infrastructureManager :role ; era:hasPart :t{n}, :u{n} .
        :t{n} a era:RunningTrack ; era:trackId "{speed}" .
        :u{n} a era:RunningTrack ; era:trackId "2" ; era:maximumPermittedSpeed {speed} ;
            era:contactLineSystem :wire{n % 3} .
        :wire{n % 3} a era:ContactLineSystem ; era:maxTrainCurrent {current} ."""
        for n in range(length)
    )
    return bodies_of(COMMON + "".join(each))


def bodies_of(file):
    periods = defaultdict(list)
    for element in read(file):
        periods[key_of(element)].append(element)
    return {key: compress(encode_parts(each)) for key, each in periods.items()}


def whole(bodies):
    return Counter(line for _, lines in newer_lines_of_all(bodies, CONTEXT) for line in lines)


def revise(linked, changes, held):
    revisions = {key: (linked.bodies.get(key, NOTHING), body) for key, body in changes.items()}
    for before, after in linked.revise(revisions, CONTEXT):
        held.subtract(before.newer)
        held.update(after.newer)


def network_with(**changes):
    network = branching_line("XB")
    return bodies_of(
        as_file(network | {kind: [it | changes[kind] for it in network[kind]] for kind in changes})
    )


@pytest.mark.parametrize(
    "versions",
    [
        lambda: [line_of(7), line_of(7, speed=80), line_of(7, current=200), line_of(8, name="q")],
        lambda: [
            network_with(),
            network_with(switches={"name": "W"}),
            network_with(positioning_systems={"line": "9"}),
        ],
    ],
    ids=["own IRIs", "topology"],
)
def test_any_changes_leave_the_lines_that_a_whole_conversion_gives(versions):
    versions, chance = versions(), random.Random(31)
    keys = sorted({key for version in versions for key in version})
    linked, held = LinkedDataset(versions[0], CONTEXT, was_linked=True), whole(versions[0])
    for _ in range(150):
        chosen = chance.sample(keys, chance.randint(1, 3))
        revise(linked, {key: chance.choice([*versions, {}]).get(key, NOTHING) for key in chosen}, held)
        assert held == whole(linked.bodies)


@pytest.mark.parametrize(
    ("identity", "change"), [(("7", "XR40", "XR41"), {"speed": 80}), (("XR40",), {"speed": 80})]
)
def test_a_change_of_one_element_converts_few_others(monkeypatch, identity, change):
    bodies, converted, convert = line_of(60), [], NewerWriter.lines
    linked, held = LinkedDataset(bodies, CONTEXT, was_linked=True), whole(bodies)
    changes = {key: body for key, body in line_of(60, **change).items() if key.identity == identity}
    with monkeypatch.context() as patch:
        patch.setattr(NewerWriter, "lines", lambda self, body: converted.append(body) or convert(self, body))
        revise(linked, changes, held)
    assert len(converted) < 20
    assert held == whole(bodies | changes) != whole(bodies)
