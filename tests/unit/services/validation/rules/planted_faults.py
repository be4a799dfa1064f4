"""One fault for each rule. Each spoils the sample, and gives back the node where the finding belongs."""

from lxml import etree

from tests.harness.builders.sample_network import JsonSample, XmlSample, changed, copied
from tests.harness.networks import parameter, point, section

FAULTS = {}
MAY_BRING = {
    # A section that cannot be placed leaves a hole in its line.
    "identity-missing": {"line-gap", "point-unconnected"},
    "identity-too-long": {"line-gap", "point-unconnected"},
    "section-end-unknown": {"line-gap", "point-unconnected"},
    # The value is faulty on its own too, and the planted rule names the cause.
    "identity-padding-twin": {"identifier-padded"},
}
"""The only faults that may give findings of other rules too."""
DOCUMENTS = {"brakes.pdf": ["en", "no"]}
"""What the register stores for the sample."""


def plants(rule, sample=XmlSample):
    def register(plant):
        assert rule not in FAULTS
        FAULTS[rule] = (sample, plant)

    return register


def _states(id, value):
    return f"SOLTrackParameter[@ID='{id}'][@Value='{value}']"


SPEED = "SOLTrackParameter[@ID='IPP_MaxSpeed']"
REGULAR_TRACK = "SectionOfLine[SOLNature/@Value='10']/SOLTrack"
LONG_SECTION = "SectionOfLine[SOLLength/@Value > 5]"
POSITION = "OPGeographicLocation"

_ONE_STEP = {
    "value-format": lambda sample: sample.value("IPP_MaxSpeed", "fast"),
    "value-out-of-range": lambda sample: sample.value("IPP_MaxSpeed", 900),
    "value-not-in-code-list": lambda sample: sample.value("IPP_TempRange", 77),
    "value-may-be-list": lambda sample: sample.value("ERS_ContactForce", "70,110"),
    "value-too-long": lambda sample: sample.change("OPName", Value="N" * 32_001),
    "value-missing": lambda sample: sample.change(SPEED, Value=None),
    "value-not-applicable": lambda sample: sample.change(SPEED, IsApplicable="NYA"),
    "value-repeated": lambda sample: copied(sample.pick(SPEED)),
    "value-not-single": lambda sample: copied(sample.parameter("IPP_MaxAltitude"), Value="+2000"),
    "text-garbled": lambda sample: sample.change("OPName", Value="LiÃ¨ge"),
    "applicability-invalid": lambda sample: sample.change(SPEED, IsApplicable="yes"),
    "parameter-unknown": lambda sample: sample.add(REGULAR_TRACK, parameter("XYZ_Local", 1)),
    "parameter-misspelt": lambda sample: sample.change(SPEED, ID="IPP_Maxspeed"),
    "parameter-retired": lambda sample: sample.add(REGULAR_TRACK, parameter("ILL_InteropGauge", 10)),
    "identifier-padded": lambda sample: sample.change("SOLTrackIdentification[@Value='1']", Value="1 "),
    "manager-code-format": lambda sample: sample.change("SOLIMCode", Value=99),
    "element-unexpected": lambda sample: sample.add("OperationalPoint", '<Remark Value="Relaid"/>'),
    "triple-unplaced": lambda sample: sample.add(
        "OperationalPoint", '<Triple ID="urn:x:a" Value="&lt;urn:x:b>"/>'
    ),
    "field-missing": lambda sample: sample.remove("OPType"),
    "member-state-invalid": lambda sample: sample.change("MemberStateCode", Code="Xanadu").getparent(),
    "validity-unreadable": lambda sample: sample.change("SOLTrack", ValidityDateStart="soon"),
    "validity-ambiguous": lambda sample: sample.change("SOLTrack", ValidityDateStart="01/02/2024"),
    "validity-reversed": lambda sample: sample.change("OPTrackPlatform", ValidityDateEnd="2019-01-01"),
    "validity-outside-holder": lambda sample: sample.change("SOLTrack", ValidityDateStart="2010-01-01"),
    "part-id-duplicate": lambda sample: copied(sample.pick("SOLTrack")),
    "part-id-missing": lambda sample: sample.remove("OPTrackIdentification"),
    "section-without-track": lambda sample: sample.remove("SectionOfLine[count(SOLTrack)=1]/SOLTrack"),
    "identity-duplicate": lambda sample: copied(sample.pick("SectionOfLine")),
    "identity-missing": lambda sample: sample.remove("SOLLineIdentification"),
    "identity-too-long": lambda sample: sample.change("SOLLineIdentification", Value="7" * 601).getparent(),
    "section-end-unknown": lambda sample: sample.change("SOLOPEnd", Value="XA99999").getparent(),
    "condition-excludes-value": lambda sample: sample.add(
        f"SOLTrack[{_states('CPE_Level', 10)}]", parameter("CPE_Baseline", 20)
    ),
    "condition-requires-value": lambda sample: changed(
        sample.parameter("ECS_VoltFreq"), IsApplicable="N", Value=None
    ),
    "condition-requires-parameter": lambda sample: sample.remove(
        "SOLTrackParameter[@ID='ECS_VoltFreq'][@Value]"
    ),
    "link-has-values": lambda sample: sample.add(
        "SectionOfLine[SOLNature/@Value='20']/SOLTrack", parameter("IPP_MaxSpeed", 40)
    ),
    "minimum-above-maximum": lambda sample: sample.value("ECS_MinWireHeight", "6.40"),
    "set-without-head": lambda sample: changed(sample.parameter("ECS_MaxTrainCurrent"), Set="other"),
    "position-zero": lambda sample: sample.change(POSITION, Latitude=0, Longitude=0),
    "position-out-of-range": lambda sample: sample.change(POSITION, Latitude=495997),
    "position-outlying": lambda sample: sample.change(POSITION, Longitude=-3),
    "section-length-not-positive": lambda sample: sample.change("SOLLength", Value=0),
    "section-too-short": lambda sample: sample.change(f"{LONG_SECTION}/SOLLength", Value=0.5),
    "section-too-long": lambda sample: sample.change(f"{LONG_SECTION}/SOLLength", Value=400),
    "document-missing": lambda sample: sample.change(
        "SOLTrackParameter[@ID='IPP_StructureCheckDocRef']", IsApplicable="Y", Value="absent.pdf"
    ),
    "document-lacks-languages": lambda sample: sample.change(
        "SOLTrackParameter[@ID='IPP_StructureCheckDocRef']", IsApplicable="Y", Value="Brakes.pdf"
    ),
    "point-unconnected": lambda sample: sample.add("RINFData", point("XA99999", at=(49.6, 17.5))),
}
for _rule, _plant in _ONE_STEP.items():
    plants(_rule)(_plant)


@plants("point-id-format")
def _(sample):
    field = sample.pick("UniqueOPID")
    for mention in sample.root.xpath("SectionOfLine/*[@Value=$id]", id=field.get("Value")):
        changed(mention, Value="12345")
    return changed(field, Value="12345")


@plants("identity-padding-twin")
def _(sample):
    twin = copied(sample.pick("OperationalPoint"))
    changed(twin.find("UniqueOPID"), Value=twin.find("UniqueOPID").get("Value") + " ")
    return twin


def _tunnel(sample, *, metres, start_km, end_km):
    values = {"ITU_Length": metres}
    if metres >= 1000:
        values |= {"ITU_FireCatReq": 20, "ITU_EmergencyPlan": "Y"}
    parameters = "".join(parameter(id, value, tag="SOLTunnelParameter") for id, value in values.items())
    return sample.add(
        f"{REGULAR_TRACK}[{SPEED}/@Value < 200]",
        f"""<SOLTunnel><SOLTunnelIMCode Value="9901"/><SOLTunnelIdentification Value="T"/>
        <SOLTunnelStart Latitude="49.6" Longitude="17.5" Kilometer="{start_km}"/>
        <SOLTunnelEnd Latitude="49.6" Longitude="17.51" Kilometer="{end_km}"/>
        {parameters}</SOLTunnel>""",
    ).find("SOLTunnelParameter")


@plants("tunnel-length-mismatch")
def _(sample):
    return _tunnel(sample, metres=100, start_km=1, end_km=1.8)


@plants("tunnel-longer-than-section")
def _(sample):
    return _tunnel(sample, metres=90_000, start_km=0, end_km=0)


def _portal(sample, name):
    return _tunnel(sample, metres=800, start_km=1, end_km=1.8).getparent().find(name)


@plants("tunnel-position-swapped")
def _(sample):
    return changed(_portal(sample, "SOLTunnelStart"), Latitude="17.5", Longitude="+49.6")


@plants("tunnel-position-outlying")
def _(sample):
    return changed(_portal(sample, "SOLTunnelEnd"), Longitude="49.6")


@plants("position-swapped")
def _(sample):
    position = sample.pick(POSITION)
    return changed(position, Latitude=position.get("Longitude"), Longitude=position.get("Latitude"))


@plants("position-misplaced")
def _(sample):
    position = sample.point_between_sections().find(POSITION)
    return changed(position, Latitude=f"{float(position.get('Latitude')) + 1:.4f}")


@plants("section-length-in-metres")
def _(sample):
    length = sample.pick(f"{LONG_SECTION}/SOLLength")
    return changed(length, Value=round(float(length.get("Value")) * 1000))


@plants("kilometre-mismatch")
def _(sample):
    return changed(sample.point_between_sections().find("OPRailwayLocation"), Kilometer=900).getparent()


@plants("section-loop")
def _(sample):
    id = sample.pick("UniqueOPID").get("Value")
    return sample.add("RINFData", section(id, id, line="loop"))


@plants("line-gap")
def _(sample):
    """A short piece, somewhere else, under the name of a longer line."""
    line = sample.pick("SOLLineIdentification[@Value = preceding::SOLLineIdentification/@Value]").get("Value")
    for id, km, latitude in (("XA99998", 0, 49.6), ("XA99999", 10, 49.685)):
        sample.add("RINFData", point(id, at=(latitude, 17.5), km=km, line=line))
    return sample.add("RINFData", section("XA99998", "XA99999", line=line))


@plants("file-unreadable")
def _(sample):
    sample.root.tag = "Timetable"
    return sample.root


@plants("file-over-limit")
def _(sample):
    node = sample.add("OperationalPoint", "<Remark/>")
    for _level in range(40):
        node = etree.SubElement(node, "Remark")
    return node


@plants("subset-unknown", JsonSample)
def _(sample):
    sample.section["tracks"][0]["subsets"] = ["main line"]
    return sample.section


@plants("subset-id-unusable", JsonSample)
def _(sample):
    sample.subsets += [{"id": "main line"}, {"id": "main line"}]
    return sample.subsets[-1]


@plants("connection-incomplete", JsonSample)
def _(sample):
    sample.point["connections"] = [{"id": "west"}]
    return sample.point


@plants("connection-track-unknown", JsonSample)
def _(sample):
    return sample.connect({"to": "99"})


@plants("connection-section-not-adjoining", JsonSample)
def _(sample):
    far = next(each for each in sample.sections if sample.point["id"] not in (each["start"], each["end"]))
    return sample.connect(
        {"to": {"line": far["line"], "start": far["start"], "end": far["end"], "track": "1"}}
    )


@plants("connection-section-unknown", JsonSample)
def _(sample):
    return sample.connect(
        {"to": {"line": "none", "start": sample.point["id"], "end": "XA99999", "track": "1"}}
    )
