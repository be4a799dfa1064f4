"""One fault for each rule about the track-level network."""

from functools import partial

from tests.harness.builders.track_sample import TrackSample, along, at, element, relation
from tests.unit.services.validation.rules import planted_faults

FAULTS = planted_faults.FAULTS
"""With those of all other rules."""
plants = partial(planted_faults.plants, sample=TrackSample)


@plants("topology-field-unreadable")
def _(sample):
    return sample.change("km2", km="two")


@plants("topology-field-missing")
def _(sample):
    return sample.change("west", navigability=None)


@plants("topology-field-not-single")
def _(sample):
    return sample.change("a", entries=[{"tag": "Length", "value": "210"}])


@plants("linear-element-length-mismatch")
def _(sample):
    return sample.change("stub", length_m=3000)


@plants("part-without-holder")
def _(sample):
    return sample.add("other_elements", {"id": "edge", "class": "PlatformEdge", "references": along("main")})


@plants("identity-iri-shared")
def _(sample):
    sample.add("switches", {"id": "https://manager.example/7"})
    return sample.add("bridges", {"id": "https://manager.example/7"})


@plants("value-dated")
def _(sample):
    predicate = "http://data.europa.eu/949/parameterApplicability"
    return sample.change(
        "XTB", entries=[{"tag": "Property", "id": predicate, "value": "<https://manager.example/7>"}]
    )


@plants("reference-unreadable")
def _(sample):
    return sample.change("w1", references=[{"type": "point", "element": "main"}])


@plants("reference-dangling")
def _(sample):
    return sample.change("w1", references=at("mian", 0))


@plants("reference-outside-validity")
def _(sample):
    sample.change("line", valid_until="2990-12-31")
    return sample["km2"]


@plants("reference-offset-outside")
def _(sample):
    return sample.change("w1", references=at("main", 610))


@plants("reference-sequence-broken")
def _(sample):
    return sample.change("quiet", references=along("ab", "bc"))


@plants("track-not-navigable")
def _(sample):
    sample["XTB"]["tracks"][1]["references"] = along("main", "loop")
    return sample["XTB"]


@plants("relation-ends-apart")
def _(sample):
    return sample.change("west", at_origin_of_b=False)


@plants("relation-same-end")
def _(sample):
    return sample.change("west", element_b="main")


@plants("relation-contradictory")
def _(sample):
    return sample.add("net_relations", relation("ab", "a", "None", origins=(True, False), id="second"))


@plants("relation-impossible")
def _(sample):
    return sample.change("west", navigability="Both")


@plants("section-track-length-mismatch")
def _(sample):
    section = sample["XTA", "XTB"]
    section["tracks"][0]["references"] = along("ab", "main", "bc", "c")
    return section


@plants("section-way-length-mismatch")
def _(sample):
    sample.unlay()
    sample.change("bc", length_m=9000, geometry=None)
    return sample["XTB", "XTC"]


@plants("section-without-way")
def _(sample):
    sample.unlay()
    sample.change("bc-c", navigability="None")
    return sample["XTB", "XTC"]


@plants("section-track-off-point")
def _(sample):
    sample.remove("bc-c")
    return sample["XTB", "XTC"]


@plants("section-tracks-not-joined")
def _(sample):
    sample.remove("quiet", "main-bc", "loop-bc", "main", "loop", "ab-main", "ab-loop", "west", "east", "w1")
    sample.change("XTB", tracks=None)
    return sample["XTB", "XTC"]


@plants("track-unreachable")
def _(sample):
    sample.change("c-stub", navigability="BA")
    return sample["XTC"]


@plants("linear-element-unreachable")
def _(sample):
    return sample.add("linear_elements", element("lost", 9000, 9100))
